/** Invalidations that a generated location might send, each with what it must remove. */
import type { Dice } from "../dice.ts";
import type { Thing } from "../graph/data.ts";
import type { Design, Key } from "../graph/design.ts";
import { keyValue, OBJECTS_PER_ENTITY } from "../graph/keys.ts";
import { resolvableAt } from "../graph/resolvers.ts";
import { nameAt } from "../graph/sdl.ts";
import type { OwnNames } from "../own-names.ts";
import { type CachingService, tagOf } from "./caching-service.ts";
import type { SeenInvalidation } from "./history.ts";

export function invalidationAt(
  { location, sendsTags, names }: CachingService,
  design: Design,
  dice: Dice,
): Pick<SeenInvalidation, "item" | "covers"> {
  const subgraph = location.name;
  const of = (
    item: SeenInvalidation["item"],
    covers: (entry: Thing) => boolean,
  ): ReturnType<typeof invalidationAt> => ({
    item,
    covers: ({ fetch, entry }) => fetch.location === location && covers(entry),
  });
  const types = [...resolvableAt(design, location), ...(design.query.at.has(location) ? [design.query] : [])];
  const kind = dice.pick("kind", ["subgraph", "type", "entity", "entity", "entity", "cache_tag", "cache_tag"]);
  if (kind === "subgraph" || types.length === 0) return of({ kind: "subgraph", subgraph }, () => true);

  const type = dice.choose("type", types);
  const thing = { type, id: type.kind === "entity" ? dice.below("id", OBJECTS_PER_ENTITY) : 0 };
  const isThing = (entry: Thing): boolean => entry.type === type && entry.id === thing.id;
  const keys = type.keysAt.get(location);
  if (kind === "cache_tag" && sendsTags) return of({ kind, subgraphs: [subgraph], cache_tag: tagOf(thing) }, isThing);
  if (kind === "type" || !keys)
    return of({ kind: "type", subgraph, type: names.own(nameAt(type, location)) }, (entry) => entry.type === type);
  return of(
    { kind: "entity", subgraph, type: names.own(type.name), key: keyOf(thing, dice.choose("key", keys), names) },
    isThing,
  );
}

function keyOf({ type, id }: Thing, { leaves }: Key, names: OwnNames): object {
  const [outer, inner] = leaves[0]?.path ?? [];
  const values = Object.fromEntries(leaves.map(({ name }) => [names.own(name), keyValue(name, type, id)]));
  return outer && inner ? { [names.own(outer)]: values } : values;
}
