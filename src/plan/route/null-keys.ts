/** A null key leads nowhere. So where routing has a choice, it keeps to the places that no null can cut off. */
import type { GraphNodes } from "../../supergraph/graph-nodes.ts";
import type { Resolver, TypeAt } from "../../supergraph/model.ts";
import type { FieldSource, Table } from "../../supergraph/reach.ts";
import type { Selection } from "../../supergraph/selection.ts";
import { isRequired } from "../../supergraph/type-text.ts";

export function mayHoldNull({ fields }: Selection): boolean {
  return fields.some(
    ({ type, below }) => !isRequired(type.text) || [...(below?.byType.values() ?? [])].some(mayHoldNull),
  );
}

const known = new WeakMap<Table, ReadonlySet<TypeAt>>();

/** The places to which every shortest path has a key that may be null. */
export function placesBehindNullableKeys(nodes: GraphNodes, table: Table): ReadonlySet<TypeAt> {
  const found = known.get(table);
  if (found) return found;
  const { origin } = table;
  const behind = new Set<TypeAt>();
  const paths = [...table.paths].sort(([, a], [, b]) => a.rank - b.rank);
  for (const [at, path] of paths) {
    const isNeverNull = (resolver: Resolver): boolean => {
      if (resolver.key.selections.length === 0) return true;
      const key = nodes.select(origin.at.type, resolver.key);
      if (mayHoldNull(key)) return false;
      if (nodes.holds(origin, key)) return true;
      const holders = paths.filter(([holder, { rank }]) => rank < path.rank && nodes.holds({ at: holder }, key));
      // A key that nobody holds whole is pieced together.
      return holders.length > 0 ? holders.some(([holder]) => !behind.has(holder)) : resolver === path.resolver;
    };
    if (!nodes.resolversOf(at, origin.at).some(isNeverNull)) behind.add(at);
  }
  known.set(table, behind);
  return behind;
}

/** Drops each source that a null key can cut off, if one that it cannot is as near. */
export function avoidingNullableKeys(
  nodes: GraphNodes,
  table: Table,
  sources: readonly FieldSource[],
): readonly FieldSource[] {
  if (sources.length < 2) return sources;
  const behind = placesBehindNullableKeys(nodes, table);
  if (behind.size === 0) return sources;
  const isBehind = ({ at, here }: FieldSource): boolean => !here && behind.has(at);
  return sources.filter(
    (source) => !isBehind(source) || !sources.some((other) => !isBehind(other) && other.rank <= source.rank),
  );
}
