/** Merges the types that several locations give one field, argument or input field. */
import { Kind, type TypeNode } from "graphql";
import { memoized } from "../../base/memoized.ts";
import type { DialectTraits } from "../source/dialect-traits.ts";
import type { Groups } from "../source/groups.ts";
import type { FieldElement, InputElement } from "../source/source-schema.ts";
import { isNonNull, isSameType, listDepth, namedType, namedTypeNode } from "../source/type-nodes.ts";

/** Each level is non-null if it is so anywhere. Gives nothing if the named types or list depths differ. */
export function mergeInputTypes(parts: readonly InputElement[]): TypeNode | undefined {
  if (agree(parts)) return parts[0]?.node.type;
  const types = parts.map((part) => part.node.type);
  return rewrap(types, types.map(namedType), "some");
}

/** Each level is non-null if it is so everywhere. Gives nothing if no named type or list depth fits all. */
export function mergeOutputTypes(parts: readonly FieldElement[], all: Groups): TypeNode | undefined {
  if (agree(parts)) return parts[0]?.node.type;
  const types = parts.map((part) => part.node.type);
  const names = types.map(namedType);
  return rewrap(types, names.every((name) => name === names[0]) ? names : widened(parts, all), "every");
}

function agree(parts: readonly (FieldElement | InputElement)[]): boolean {
  const first = parts[0]?.node.type;
  return parts.length === 1 || parts.every(({ node }) => first && isSameType(node.type, first));
}

function widened(parts: readonly FieldElement[], all: Groups): string[] {
  const byDialect = new Map<DialectTraits, Set<string>>();
  for (const { source, node } of parts) {
    byDialect.set(source.dialect, (byDialect.get(source.dialect) ?? new Set<string>()).add(namedType(node.type)));
  }
  return [...byDialect].flatMap(
    ([dialect, names]) => (dialect.mergesToSupertype && supertypeAmong([...names], all)) || [...names],
  );
}

/** The interface or union among `names` that can be every object that the others can. */
function supertypeAmong(names: readonly string[], all: Groups): string | undefined {
  const possible = possibleTypes(all);
  const isComposite = (name: string): boolean => possible.has(name) || all.types.get(name)?.parts[0].kind === "object";
  if (!names.every(isComposite)) return undefined;
  const objects = names.flatMap((name) => [...(possible.get(name) ?? [name])]);
  return names
    .toSorted()
    .find((name) => possible.has(name) && objects.every((object) => possible.get(name)?.has(object)));
}

/** The objects that each interface and union can be, in any location. */
const possibleTypes = memoized((all: Groups): ReadonlyMap<string, ReadonlySet<string>> => {
  const possible = new Map<string, Set<string>>();
  const parts = [...all.types.values()].flatMap((group) => group.parts);
  for (const { kind, name } of parts) if (kind === "interface" || kind === "union") possible.set(name, new Set());
  for (const { kind, name, members, interfaces } of parts) {
    for (const member of members) possible.get(name)?.add(member);
    if (kind === "object") for (const parent of interfaces) possible.get(parent)?.add(name);
  }
  return possible;
});

function rewrap(
  types: readonly TypeNode[],
  names: readonly string[],
  nonNullIn: "some" | "every",
): TypeNode | undefined {
  const [name] = names;
  const depths = types.map(listDepth);
  if (!name || names.some((other) => other !== name) || depths.some((depth) => depth !== depths[0])) return undefined;
  const level = (at: readonly TypeNode[]): TypeNode => {
    const nullable = at.map((type) => (type.kind === Kind.NON_NULL_TYPE ? type.type : type));
    const items = nullable.filter((type) => type.kind === Kind.LIST_TYPE).map((list) => list.type);
    const type = items.length > 0 ? ({ kind: Kind.LIST_TYPE, type: level(items) } as const) : namedTypeNode(name);
    return at[nonNullIn](isNonNull) ? { kind: Kind.NON_NULL_TYPE, type } : type;
  };
  return level(types);
}
