/** The directives that any location may use without declaring them, and that never reach the API schema. */
import { type DirectiveDefinitionNode, Kind } from "graphql";
import { parse } from "../../base/graphql-versions.ts";
import type { LocationInput } from "../input.ts";
import { nameNode } from "../source/type-nodes.ts";

export const stitchName = (input: LocationInput): string => input.directiveNames?.stitch ?? "stitch";
export const visibilityName = (input: LocationInput): string => input.directiveNames?.visibility ?? "visibility";

/** The places where a directive can hide an element. */
export const ON_ANY_ELEMENT = `OBJECT | INTERFACE | UNION | ENUM | SCALAR | INPUT_OBJECT
  | FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION | ENUM_VALUE`;

/** Only stitch reads the first, and only Bramble the next two. A service on its way between dialects may have them all. */
const DIRECTIVES = parse(
  `directive @stitch(key: String!, arguments: String, typeName: String) repeatable on FIELD_DEFINITION
  directive @boundary on OBJECT | FIELD_DEFINITION | ENUM | SCALAR | INPUT_OBJECT
  directive @namespace on OBJECT
  directive @relation(field: String!, key: String = "id", query: String, argument: String) on FIELD_DEFINITION
  directive @visibility(profiles: [String!]!) repeatable on ${ON_ANY_ELEMENT}`,
  { noLocation: true },
).definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);

export function commonVocabulary(input: LocationInput): DirectiveDefinitionNode[] {
  const names: Readonly<Record<string, string>> = { stitch: stitchName(input), visibility: visibilityName(input) };
  return DIRECTIVES.map((node) => ({ ...node, name: nameNode(names[node.name.value] ?? node.name.value) }));
}
