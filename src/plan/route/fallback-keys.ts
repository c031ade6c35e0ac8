/**
 * An object whose key is null may still have another key that the same location takes. Those keys are selected too, and
 * each is a further step of the same fetch, which gets the objects that had none of the keys before it.
 */
import type { GraphNodes, Origin } from "../../supergraph/graph-nodes.ts";
import type { Resolver } from "../../supergraph/model.ts";
import { type Selection, selectsAlike } from "../../supergraph/selection.ts";
import { isRequired } from "../../supergraph/type-text.ts";
import type { Hop } from "./chain.ts";
import type { FieldsJoin, KeyEdge, Placement, RoutedJoin } from "./routed.ts";

/** The other resolvers whose keys the holder of the hop's key has, up to the first whose key is never null. */
export function fallbacksOf(nodes: GraphNodes, origin: Origin, { at, resolver, from }: Hop): Resolver[] {
  const fallbacks: Resolver[] = [];
  if (at.resolvers.length < 2) return fallbacks;
  const keys = [nodes.select(origin.at.type, resolver.key)];
  for (const other of nodes.resolversOf(at, origin.at)) {
    if (!keys.every(mayHoldNull)) break;
    const key = nodes.select(origin.at.type, other.key);
    if (keys.includes(key) || !nodes.holds(from ? { at: from } : origin, key)) continue;
    keys.push(key);
    fallbacks.push(other);
  }
  return fallbacks;
}

function mayHoldNull({ fields }: Selection): boolean {
  return fields.some(
    ({ type, below }) => !isRequired(type.text) || [...(below?.byType.values() ?? [])].some(mayHoldNull),
  );
}

/** The same join by its next key, if it has one. `step` is that of the key before. */
export function byNextKey(nodes: GraphNodes, type: string, join: RoutedJoin, step: number): RoutedJoin | undefined {
  const [next, ...fallbacks] = join.edge.fallbacks ?? [];
  if (!next) return undefined;
  const edge = { ...join.edge, ...next, fallbacks };
  if ("site" in join) return { ...join, edge, follows: step };
  // A requirement that goes into a resolver's arguments is that resolver's alone.
  if (join.resolverInput !== join.edge.key) return undefined;
  const parts = join.parts.map((part) => ({
    ...part,
    placements: part.placements.map((placement) => withoutKey(nodes, type, placement)),
  }));
  const columns = parts.flatMap(({ placements: [first] }) =>
    first?.source.field.requires?.into === "representation" ? (first.required ?? []) : [],
  );
  const other = { ...join, edge, parts, columns, resolverInput: edge.key, follows: step };
  return canCarry(edge, other) ? other : byNextKey(nodes, type, other, step);
}

/** A service picks its resolver by the members of the representation, so the null key must not be among them. */
function withoutKey(nodes: GraphNodes, type: string, placement: Placement): Placement {
  const { requires } = placement.source.field;
  if (requires?.into !== "representation") return placement;
  const names = nodes.select(type, requires.fields).fields.map(({ name }) => name);
  return { ...placement, required: placement.required?.filter(({ field }) => names.includes(field.name)) };
}

/** A representation has one value for each name, and a list resolver has no arguments for each key's fields. */
function canCarry({ key, resolver }: KeyEdge, { columns, parts }: FieldsJoin): boolean {
  const clashes = columns.some(({ field }) =>
    key.some((own) => own.field.name === field.name && !selectsAlike(own.field, field)),
  );
  const fillsArguments = parts.some(({ placements: [first] }) => Array.isArray(first?.source.field.requires?.into));
  return !clashes && !(resolver.list && fillsArguments);
}
