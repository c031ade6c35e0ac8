/** Chains of keys, for a location that shares no key with the object at hand. */

import type { GraphNodes } from "../../supergraph/graph-nodes.ts";
import type { Resolver, TypeAt } from "../../supergraph/model.ts";
import type { Table } from "../../supergraph/reach.ts";
import { placesBehindNullableKeys } from "./null-keys.ts";

/** Enters a place with a key that `from` holds whole. No `from` means the object at hand. */
export interface Hop {
  readonly at: TypeAt;
  readonly resolver: Resolver;
  readonly from?: TypeAt;
}

interface Chain {
  readonly hops: readonly Hop[];
  readonly extras: number;
  readonly length: number;
}

/**
 * The chain through the fewest places that are not asked anyway, then the one with the fewest hops. It may start at a
 * place that is already entered, each of which comes with its distance. Undefined where no chain of whole keys exists.
 * It goes round the places that a null key can cut off, if that takes no more hops.
 */
export function chainTo(
  target: TypeAt,
  nodes: GraphNodes,
  table: Table,
  asked: readonly TypeAt[],
  entered: ReadonlyMap<TypeAt, number>,
): readonly Hop[] | undefined {
  const usual = search(target, nodes, table, asked, entered, new Set());
  const behind = placesBehindNullableKeys(nodes, table);
  if (!usual?.hops.some(({ from }) => from && behind.has(from))) return usual?.hops;
  const sure = search(target, nodes, table, asked, entered, behind);
  return sure && sure.length <= usual.length ? sure.hops : usual.hops;
}

/** No hop leaves from a place that is `avoided`. */
function search(
  target: TypeAt,
  nodes: GraphNodes,
  table: Table,
  asked: readonly TypeAt[],
  entered: ReadonlyMap<TypeAt, number>,
  avoided: ReadonlySet<TypeAt>,
): Chain | undefined {
  const { origin } = table;
  const hop = (at: TypeAt, from?: TypeAt): Hop | undefined => {
    const holds = ({ key }: Resolver): boolean =>
      nodes.holds(from ? { at: from } : origin, nodes.select(origin.at.type, key));
    const resolver = nodes.resolversOf(at, origin.at).find(holds);
    return resolver && (from ? { at, resolver, from } : { at, resolver });
  };
  const chains = new Map<TypeAt | undefined, Chain>([[undefined, { hops: [], extras: 0, length: 0 }]]);
  for (const [at, length] of entered) chains.set(at, { hops: [], extras: 0, length });
  const compare = (a: Chain, b: Chain): number => a.extras - b.extras || a.length - b.length;
  for (const waiting = new Set(chains.keys()); waiting.size > 0; ) {
    const [from, chain] = [...chains]
      .filter(([at]) => waiting.has(at))
      .reduce((a, b) => (compare(b[1], a[1]) < 0 ? b : a));
    if (from === target) return chain;
    waiting.delete(from);
    if (from && avoided.has(from)) continue;
    for (const at of table.paths.keys()) {
      const next = !entered.has(at) && at !== from && hop(at, from);
      if (!next) continue;
      const longer = {
        hops: [...chain.hops, next],
        extras: chain.extras + (asked.includes(at) ? 0 : 1),
        length: chain.length + 1,
      };
      const known = chains.get(at);
      if (known && compare(known, longer) <= 0) continue;
      chains.set(at, longer);
      waiting.add(at);
    }
  }
  return undefined;
}
