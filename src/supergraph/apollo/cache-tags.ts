/** In Apollo's supergraph, each `@cacheTag` is a `@join__directive`. */
import { append } from "../../base/append.ts";
import { isRecord } from "../../base/records.ts";
import { damaged } from "../file/error.ts";
import type { Location } from "../model.ts";
import { valuesOf } from "../syntax.ts";
import type { Joined } from "./joins.ts";

export function withAnyCacheTags(location: Location, { applied, graphs }: Joined): Location {
  const cacheTags = new Map<string, string[]>();
  for (const { coordinate, join } of applied) {
    if (!["federation__cacheTag", "cacheTag"].includes(join.required("name"))) continue;
    const { graphs: own, args } = valuesOf(join.node);
    if (![own].flat().some((graph) => graphs.get(String(graph))?.name === location.name)) continue;
    if (!isRecord(args) || typeof args.format !== "string") damaged("A @cacheTag has no format.", join.node);
    append(cacheTags, coordinate, args.format);
  }
  return cacheTags.size > 0 ? { ...location, cacheTags } : location;
}
