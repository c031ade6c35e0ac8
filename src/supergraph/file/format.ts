/** The vocabulary of serger's supergraph file. docs/reference/supergraph.md explains it. */
import {
  type FieldDefinitionNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  isAbstractType,
  isInterfaceType,
  isUnionType,
} from "graphql";
import type { AccessRule, ContextArgument, FieldAt, RelationByKey, TypeAt } from "../model.ts";
import { defaultsOf, printType } from "../syntax.ts";
import { REST_MARKS, type RestMarks } from "./rest-marks.ts";

/** This release reads every version up to this one. */
export const NEWEST_VERSION = 2;
export const PREFIX = "serger__";

const HIDEABLE = `SCHEMA | SCALAR | OBJECT | INTERFACE | UNION | ENUM | INPUT_OBJECT
  | FIELD_DEFINITION | ARGUMENT_DEFINITION | ENUM_VALUE | INPUT_FIELD_DEFINITION`;

const VERSION_1 = `directive @serger__supergraph(version: Int!) on SCHEMA
directive @serger__location(name: String!, url: String!) repeatable on SCHEMA
directive @serger__directive(in: String!, name: String!, on: [String!]!, repeatable: Boolean! = false) repeatable on SCHEMA
directive @serger__type(in: [String!]!, name: String, kind: serger__Kind, members: [String!]) repeatable
  on OBJECT | INTERFACE | UNION
directive @serger__entities(in: String!, key: String!) repeatable on OBJECT | INTERFACE | UNION
directive @serger__resolver(
  in: String!, key: String!, path: [String!]!, list: Boolean! = false, pieced: Boolean! = false,
  arguments: [serger__Member!]!, constants: String! = ""
) repeatable on OBJECT | INTERFACE | UNION
directive @serger__field(
  in: [String!]!, type: String, arguments: [serger__Argument!], external: Boolean, provides: String, requires: String,
  into: [serger__Member!], relation: serger__Relation, label: serger__Label, commonMembers: Boolean
) repeatable on FIELD_DEFINITION
directive @serger__entrypoint(in: String!) on FIELD_DEFINITION
directive @serger__inaccessible(directive: String) repeatable
  on ${HIDEABLE}
directive @serger__profiles(directive: String, names: [String!]!) repeatable
  on ${HIDEABLE}
directive @serger__access(scopes: [[String!]!]!) repeatable
  on SCALAR | OBJECT | INTERFACE | UNION | ENUM | FIELD_DEFINITION
directive @serger__cost(weight: Float!)
  on SCALAR | OBJECT | INTERFACE | ENUM | FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION
directive @serger__listSize(assumed: Int, slicing: [String!]! = [], sized: [String!]! = [], requireOne: Boolean! = true)
  on FIELD_DEFINITION
enum serger__Kind { namespace interfaceObject }
input serger__Argument { name: String!, default: String }
input serger__Relation { field: String!, key: String!, location: String! }
input serger__Label { name: String!, on: Boolean! }
input serger__Member { name: String!, type: String!, value: serger__Value! }
input serger__Value {
  field: String, arguments: String, below: serger__Value, object: [serger__Member!], on: String, value: serger__Value,
  first: [serger__Value!], constant: String, representation: Boolean
}
`;

/**
 * The marks that version 2 adds, by their names without the prefix, each with its definition and the types that only it
 * uses. A file that has none of them is written as version 1, so that older routers go on reading it.
 */
export const VERSION_2_MARKS: Readonly<Record<string, string>> = {
  ...REST_MARKS,
  renamed: `directive @serger__renamed(in: String!, from: String!) repeatable
  on SCALAR | OBJECT | INTERFACE | UNION | ENUM | INPUT_OBJECT
  | FIELD_DEFINITION | ARGUMENT_DEFINITION | ENUM_VALUE | INPUT_FIELD_DEFINITION`,
  uncertain: "directive @serger__uncertain(in: String!) repeatable on OBJECT",
  cacheTag:
    "directive @serger__cacheTag(in: String!, format: String!) repeatable on OBJECT | INTERFACE | FIELD_DEFINITION",
  computed: "directive @serger__computed(in: String!) repeatable on FIELD_DEFINITION",
  nestedResolver: `directive @serger__nestedResolver(
  in: String!, key: String!, path: [String!]!, pieced: Boolean! = false, arguments: [serger__Member!]!, around: [String!]!
) repeatable on OBJECT | INTERFACE | UNION`,
  fromContext: `directive @serger__fromContext(in: String!, name: String!, type: String!, on: [String!]!, fields: String!)
  repeatable on FIELD_DEFINITION`,
  otherDefault:
    "directive @serger__otherDefault(in: String!) repeatable on ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION",
  relation: `directive @serger__relation(
  in: String!, field: String!, location: String!, path: [String!]!, arguments: [serger__Member!]!,
  renamed: [serger__Passed!]! = []
) repeatable on FIELD_DEFINITION
input serger__Passed { name: String!, as: String! }`,
  policy: `directive @serger__policy(policies: [[String!]!]!) repeatable
  on SCALAR | OBJECT | INTERFACE | UNION | ENUM | FIELD_DEFINITION`,
  tag: `directive @serger__tag(name: String!) repeatable
  on SCALAR | OBJECT | INTERFACE | UNION | ENUM | INPUT_OBJECT
  | FIELD_DEFINITION | ARGUMENT_DEFINITION | ENUM_VALUE | INPUT_FIELD_DEFINITION`,
};

/** The last definition. Without it, a file cut between two types would load as a smaller graph. */
export const END = "serger__End";

/** Ends every file, which makes it valid SDL for other tools. `added` are the marks of version 2 to define. */
export function vocabularyOf(added: readonly string[]): string {
  return `${VERSION_1}${added.map((name) => `${VERSION_2_MARKS[name]}\n`).join("")}scalar ${END}\n`;
}

/** The arguments of each directive above, by its name without the prefix. */
export interface Marks extends RestMarks {
  supergraph: { version: number };
  location: { name: string; url: string };
  directive: { in: string; name: string; on: readonly string[]; repeatable?: boolean };
  type: { in: readonly string[]; name?: string; kind?: "namespace" | "interfaceObject"; members?: readonly string[] };
  uncertain: { in: string };
  entities: { in: string; key: string };
  resolver: {
    in: string;
    key: string;
    path: readonly string[];
    list?: boolean;
    pieced?: boolean;
    arguments: readonly MemberMark[];
    constants?: string;
  };
  field: {
    in: readonly string[];
    type?: string;
    arguments?: readonly { name: string; default?: string }[];
    external?: boolean;
    provides?: string;
    requires?: string;
    into?: readonly MemberMark[];
    relation?: RelationByKey;
    label?: FieldAt["label"];
    commonMembers?: boolean;
  };
  nestedResolver: Omit<Marks["resolver"], "list" | "constants"> & { around: readonly string[] };
  computed: { in: string };
  cacheTag: { in: string; format: string };
  renamed: { in: string; from: string };
  fromContext: { in: string } & ContextArgumentMark;
  relation: {
    in: string;
    field: string;
    location: string;
    path: readonly string[];
    arguments: readonly MemberMark[];
    renamed?: readonly { name: string; as: string }[];
  };
  entrypoint: { in: string };
  inaccessible: { directive?: string };
  profiles: { directive?: string; names: readonly string[] };
  access: { scopes: AccessRule["anyOf"] };
  otherDefault: { in: string };
  policy: { policies: AccessRule["anyOf"] };
  tag: { name: string };
  cost: { weight: number };
  listSize: { assumed?: number; slicing?: readonly string[]; sized?: readonly string[]; requireOne?: boolean };
}

export interface ContextArgumentMark extends Omit<ContextArgument, "fields"> {
  fields: string;
}

export interface MemberMark {
  name: string;
  type: string;
  value: ValueMark;
}

export interface ValueMark {
  field?: string;
  arguments?: string;
  below?: ValueMark;
  object?: readonly MemberMark[];
  on?: string;
  value?: ValueMark;
  first?: readonly ValueMark[];
  constant?: string;
  representation?: boolean;
}

/** A field at a location that has it just as the supergraph does. */
export function plainField(field: FieldDefinitionNode): FieldAt {
  return { type: printType(field.type), arguments: defaultsOf(field.arguments) };
}

export function plainKind(type: GraphQLNamedType): TypeAt["kind"] {
  if (isUnionType(type)) return "union";
  return isInterfaceType(type) ? "interface" : "object";
}

/** The members at a location that says nothing else: those of the supergraph that it has. */
export function plainMembers(
  schema: GraphQLSchema,
  type: GraphQLNamedType,
  kind: TypeAt["kind"],
  has: (type: string) => boolean,
): string[] {
  if (!isAbstractType(type) || kind === "interfaceObject") return [];
  return schema
    .getPossibleTypes(type)
    .map(({ name }) => name)
    .filter(has);
}
