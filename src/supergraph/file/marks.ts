/** Takes the file's own directives off a document, and reads their arguments. */
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  type DocumentNode,
  type GraphQLInputType,
  type GraphQLSchema,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  Kind,
} from "graphql";
import { buildASTSchema, parse, valueFromAST } from "../../base/graphql-versions.ts";
import { type ElementNode, mapElements } from "../elements.ts";
import { damaged } from "./error.ts";
import { type Marks, PREFIX, VERSION_2_MARKS, vocabularyOf } from "./format.ts";

export type Mark = {
  [Name in keyof Marks]: { readonly name: Name; readonly values: Marks[Name]; readonly node: ConstDirectiveNode };
}[keyof Marks];

export interface Marked {
  readonly document: DocumentNode;
  /** By coordinate. The header's is the empty string. */
  readonly marks: ReadonlyMap<string, readonly Mark[]>;
}

const PLACES: Partial<Record<Kind, string>> = {
  [Kind.SCHEMA_EXTENSION]: "SCHEMA",
  [Kind.SCALAR_TYPE_DEFINITION]: "SCALAR",
  [Kind.OBJECT_TYPE_DEFINITION]: "OBJECT",
  [Kind.INTERFACE_TYPE_DEFINITION]: "INTERFACE",
  [Kind.UNION_TYPE_DEFINITION]: "UNION",
  [Kind.ENUM_TYPE_DEFINITION]: "ENUM",
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: "INPUT_OBJECT",
  [Kind.FIELD_DEFINITION]: "FIELD_DEFINITION",
  [Kind.INPUT_VALUE_DEFINITION]: "INPUT_FIELD_DEFINITION",
  [Kind.ENUM_VALUE_DEFINITION]: "ENUM_VALUE",
};

let vocabulary: GraphQLSchema | undefined;

export function takeMarks(file: DocumentNode): Marked {
  const marks = new Map<string, Mark[]>();
  const document = mapElements(file, (node, coordinate) => {
    if (coordinate.startsWith(PREFIX) || coordinate.startsWith(`@${PREFIX}`)) return undefined;
    if (!("directives" in node) || !node.directives?.some(isMark)) return node;
    const own = node.directives.filter(isMark).map((use) => readMark(use, node));
    marks.set(coordinate, [...(marks.get(coordinate) ?? []), ...own]);
    const directives = node.directives.filter((use) => !isMark(use));
    const isHeader = node.kind === Kind.SCHEMA_EXTENSION && directives.length === 0 && !node.operationTypes?.length;
    return isHeader ? undefined : { ...node, directives };
  });
  return { document, marks };
}

function isMark(use: ConstDirectiveNode): boolean {
  return use.name.value.startsWith(PREFIX);
}

function readMark(node: ConstDirectiveNode, element: ElementNode): Mark {
  vocabulary ??= buildASTSchema(parse(vocabularyOf(Object.keys(VERSION_2_MARKS))), { assumeValid: true });
  const name = node.name.value;
  const definition = vocabulary.getDirective(name) ?? damaged(`@${name} is unknown.`, node);
  if (!definition.locations.some((place) => place === PLACES[element.kind])) {
    damaged(`@${name} cannot stand here.`, node);
  }
  const values = readPairs(node.arguments ?? [], definition.args, node);
  // `readPairs` has checked the values against the vocabulary, which `Marks` mirrors.
  return { name: name.slice(PREFIX.length), values, node } as Mark;
}

/** Stricter than graphql's coercion, which passes over a name that it does not know. */
function readPairs(
  pairs: readonly { name: { value: string }; value: ConstValueNode }[],
  known: readonly { name: string; type: GraphQLInputType; defaultValue: unknown }[],
  site: ConstDirectiveNode,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const { name, value } of pairs) {
    const input = known.find((candidate) => candidate.name === name.value);
    if (!input) damaged(`@${site.name.value} has nothing named "${name.value}".`, site);
    if (name.value in values) damaged(`@${site.name.value} has "${name.value}" twice.`, site);
    values[name.value] = readValue(value, input.type, site);
  }
  for (const { name, type, defaultValue } of known) {
    if (name in values || !isNonNullType(type) || defaultValue !== undefined) continue;
    damaged(`@${site.name.value} lacks "${name}".`, site);
  }
  return values;
}

function readValue(value: ConstValueNode, wrapped: GraphQLInputType, site: ConstDirectiveNode): unknown {
  const type = getNullableType(wrapped);
  if (isListType(type)) {
    return (value.kind === Kind.LIST ? value.values : [value]).map((item) => readValue(item, type.ofType, site));
  }
  if (isInputObjectType(type) && value.kind === Kind.OBJECT) {
    return readPairs(value.fields, Object.values(type.getFields()), site);
  }
  return valueFromAST(value, type) ?? damaged(`@${site.name.value} has a value that is no ${type.name}.`, value);
}
