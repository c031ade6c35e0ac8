/**
 * An object whose key is null may still have another key that the same location takes. Those keys are selected too, and
 * each is a further step of the same fetch, which gets the objects that had none of the keys before it.
 */
import { fieldsReadBy } from "../../supergraph/field-set.ts";
import type { GraphNodes, Origin } from "../../supergraph/graph-nodes.ts";
import type { Requirement, Resolver, TypeAt } from "../../supergraph/model.ts";
import { isFetched, type SelectedField, selectsAlike } from "../../supergraph/selection.ts";
import type { Hop } from "./chain.ts";
import { mayHoldNull } from "./null-keys.ts";
import type { JoinPart, KeyEdge, PlacedField, PlacedSelection, Placement, RoutedJoin } from "./routed.ts";

/** A place that can be asked for a key. Undefined is the location that returned the object. */
export type Holder = TypeAt | undefined;

export interface Fallback {
  readonly resolver: Resolver;
  readonly key: readonly { readonly field: SelectedField; readonly from: Holder }[];
}

/** The hop's other resolvers whose keys the holders have, up to the first whose key is never null. */
export function fallbacksOf(nodes: GraphNodes, origin: Origin, hop: Hop, holders: readonly Holder[]): Fallback[] {
  const fallbacks: Fallback[] = [];
  const keys = [nodes.select(origin.at.type, hop.resolver.key)];
  for (const resolver of nodes.resolversOf(hop.at, origin.at)) {
    if (!keys.every(mayHoldNull)) break;
    const key = nodes.select(origin.at.type, resolver.key);
    if (keys.includes(key)) continue;
    const holding = (fields: readonly SelectedField[]): Holder[] =>
      holders.filter((at) => nodes.holds(at ? { at } : origin, { ...key, fields }));
    const whole = holding(key.fields);
    const choices = key.fields.map((field) => (whole.length === 0 && resolver.pieced ? holding([field]) : whole));
    if (choices.some(({ length }) => length === 0)) continue;
    keys.push(key);
    fallbacks.push({ resolver, key: key.fields.map((field, index) => ({ field, from: choices[index]?.[0] })) });
  }
  return fallbacks;
}

/** The same join by its next key, if it has one. `step` is that of the key before. */
export function byNextKey(nodes: GraphNodes, type: string, join: RoutedJoin, step: number): RoutedJoin | undefined {
  const [next, ...fallbacks] = join.edge.fallbacks ?? [];
  if (!next) return undefined;
  const edge = { ...join.edge, ...next, fallbacks };
  if ("site" in join) return { ...join, edge, follows: step };
  const parts = join.parts.map((part) => ({
    ...part,
    placements: part.placements.map((placement) => withoutKey(nodes, type, placement)),
  }));
  const columns = requiredInto("representation", parts);
  const computedFrom = requiredInto("resolver", parts);
  const other = { ...join, edge, parts, columns, resolverInput: [...edge.key, ...computedFrom], follows: step };
  const fits = !clashes(edge.key, [...columns, ...computedFrom]) && reads(nodes, type, edge, computedFrom);
  return fits ? other : byNextKey(nodes, type, other, step);
}

/** A service picks its resolver by the members of the representation, so the null key must not be among them. */
function withoutKey(nodes: GraphNodes, type: string, placement: Placement): Placement {
  const { requires } = placement.source.field;
  if (typeof requires?.into !== "string") return placement;
  const names = nodes.select(type, requires.fields).fields.map(({ name }) => name);
  return { ...placement, required: placement.required?.filter(({ field }) => names.includes(field.name)) };
}

function requiredInto(into: Requirement["into"], parts: readonly JoinPart[]): PlacedField[] {
  return parts.flatMap(({ placements: [first] }) =>
    first?.source.field.requires?.into === into ? (first.required ?? []) : [],
  );
}

/** What is sent for an object has one value for each name. */
function clashes(key: PlacedSelection, required: PlacedSelection): boolean {
  return required.some(({ field }) =>
    key.some((own) => own.field.name === field.name && !selectsAlike(own.field, field)),
  );
}

/** Whether the edge's resolver has a place in its arguments for each of these fields. */
function reads(nodes: GraphNodes, type: string, { resolver }: KeyEdge, required: PlacedSelection): boolean {
  if (required.length === 0) return true;
  const { fields } = nodes.select(type, fieldsReadBy(resolver.arguments.map(({ value }) => value)));
  return required.every(({ field }) => !isFetched(field) || fields.some(({ name }) => name === field.name));
}
