/** Follows a client's path through the graph, keeping every location that could serve it. */
import type { Reach, Source } from "./reach.ts";
import { isOpaque, type Spot } from "./spots.ts";

/** All that could serve one path. */
export interface Reached {
  /** Sorted by id, so that `key` is equal for equal sets. */
  readonly spots: readonly Spot[];
  /** The only types that are selected on, where the path's last field is marked `commonMembers`. */
  readonly members: ReadonlySet<string> | undefined;
  readonly key: string;
}

export function sourcesOnPath(reach: Reach, spots: readonly Spot[], type: string, field: string): readonly Source[] {
  return spots.flatMap((spot) => reach.headsAt(spot, type)).flatMap(({ table }) => reach.sourcesOf(table, field));
}

export function reachedBy(sources: readonly Source[]): Reached {
  const spots = new Set<Spot>();
  let members: Set<string> | undefined;
  for (const { field, below } of sources) {
    if (!below) continue;
    spots.add(below);
    if (!field.commonMembers || isOpaque(below.at)) continue;
    const own = below.at.kind === "object" ? [below.at.type] : below.at.members;
    members = new Set(own.filter((type) => members?.has(type) ?? true));
  }
  return reachedAt([...spots], members);
}

export function reachedAt(spots: Spot[], members?: ReadonlySet<string>): Reached {
  spots.sort((a, b) => a.id - b.id);
  return { spots, members, key: `${spots.map(({ id }) => id)} ${members ? [...members].sort() : "*"}` };
}
