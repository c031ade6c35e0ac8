/** Follows a client's path through the graph, keeping every location that could serve it. */

import { type GraphNode, isOpaque } from "./graph-nodes.ts";
import type { FieldSource, Reach } from "./reach.ts";

/** All that could serve one path. */
export interface Reached {
  /** Sorted by id, so that `key` is equal for equal sets. */
  readonly nodes: readonly GraphNode[];
  /** The only types that are selected on, where the path's last field is marked `commonMembers`. */
  readonly members: ReadonlySet<string> | undefined;
  readonly key: string;
}

export function sourcesOnPath(
  reach: Reach,
  nodes: readonly GraphNode[],
  type: string,
  field: string,
): readonly FieldSource[] {
  return nodes.flatMap((node) => reach.tablesAt(node, type)).flatMap(({ table }) => reach.sourcesOf(table, field));
}

export function reachedBy(sources: readonly FieldSource[]): Reached {
  const nodes = new Set<GraphNode>();
  let members: Set<string> | undefined;
  for (const { field, below } of sources) {
    if (!below) continue;
    nodes.add(below);
    if (!field.commonMembers || isOpaque(below.at)) continue;
    const own = below.at.kind === "object" ? [below.at.type] : below.at.members;
    members = new Set(own.filter((type) => members?.has(type) ?? true));
  }
  return reachedAt([...nodes], members);
}

export function reachedAt(nodes: GraphNode[], members?: ReadonlySet<string>): Reached {
  nodes.sort((a, b) => a.id - b.id);
  return { nodes, members, key: `${nodes.map(({ id }) => id)} ${members ? [...members].sort() : "*"}` };
}
