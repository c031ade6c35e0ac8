/** Tells which features a field of the unsplit server's run has put to use. */
import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionNode } from "graphql";
import { isExact } from "./exact-json.ts";
import type { Feature } from "./features.ts";
import { FLAKY, failNulls, type Thing, type Values, type World } from "./graph/data.ts";
import type { Field, Type } from "./graph/design.ts";

interface Resolved {
  readonly field: Field;
  readonly self: Thing;
  readonly args: Values;
  readonly value: unknown;
  readonly info: GraphQLResolveInfo;
  /** As the client gave them. */
  readonly variables: Values;
  readonly world: World;
}

const NON_ASCII = /[^\0-\x7f]/;
const BY_KIND: Partial<Record<Type["kind"], Feature>> = {
  interface: "interface",
  union: "union",
  value: "value type",
  query: "nested query root",
  namespace: "namespace",
};

export function noteField(resolved: Resolved, features: Set<Feature>): void {
  const { field, value, info, world } = resolved;
  const note = (feature: Feature | undefined, reached: unknown = true): void => {
    if (feature && reached) features.add(feature);
  };
  const items = [value].flat(2);
  const present = items.filter((item) => item !== null && !(item instanceof Error));
  const isFlaky = (item: unknown): boolean => item instanceof Error && JSON.stringify(item).includes(FLAKY);
  note("null", value === null && !field.nonNull[0]);
  note("failed field", isFlaky(value));
  note("failed list item", Array.isArray(value) && items.some(isFlaky));
  note("failed requirement", value instanceof Error && !isFlaky(value));
  note("null in a non-null position", value === null && failNulls(value, field.nonNull));
  note("mutation", field.role === "mutation");
  note("mutations in several locations", new Set(world.mutations.map(({ location }) => location)).size > 1);
  note("field that shows earlier mutations", field.role === "volatile" && world.mutations.length > 1);
  note("dangling relation", field.relation?.nonNull.at(-1) === true && items.includes(null));
  note("merged fields", info.fieldNodes.length > 1);
  for (const node of info.fieldNodes) note("alias", node.alias !== undefined);
  if (field.arguments.length > 0 && info.fieldNodes[0]) noteArguments(info.fieldNodes[0], resolved, note);
  if (present.length === 0) return;
  note("nested list", field.nonNull.length > 2);
  note("relation", field.relation !== undefined);
  note("big number output", present.some(isExact));
  note("non-ASCII output", field.type === "String" && NON_ASCII.test(present.join()));
  if (typeof field.type !== "string") note(BY_KIND[field.type.kind]);
  for (const node of info.fieldNodes.flatMap((parent) => parent.selectionSet?.selections ?? []))
    noteSelection(node, note);
}

type Note = (feature: Feature, reached?: boolean) => void;

function noteArguments(node: FieldNode, { args, info, variables }: Resolved, note: Note): void {
  const given = node.arguments ?? [];
  const json = JSON.stringify(args);
  note("argument's default", !given.some(({ name }) => name.value === "n"));
  note("input object", Boolean(args.filter));
  note("big number input", isExact(args.big));
  note("non-ASCII input", NON_ASCII.test(json));
  for (const { value } of given) {
    if (value.kind !== Kind.VARIABLE) continue;
    const name = value.name.value;
    const definition = info.operation.variableDefinitions?.find(({ variable }) => variable.name.value === name);
    if (Object.hasOwn(variables, name)) note("variable");
    else note(definition?.defaultValue ? "variable's default" : "omitted variable");
  }
}

function noteSelection(node: SelectionNode, note: Note): void {
  note("inline fragment", node.kind === Kind.INLINE_FRAGMENT);
  note("named fragment", node.kind === Kind.FRAGMENT_SPREAD);
  for (const { name } of node.directives ?? []) {
    note("@skip", name.value === "skip");
    note("@include", name.value === "include");
  }
}
