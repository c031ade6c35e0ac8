import type { Supergraph } from "../../supergraph/model.ts";
import { tagsIn } from "../../supergraph/tags.ts";
import { type Merged, mergedElements } from "../merge/merged.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/**
 * Merging drops a use of `@tag` where locations declare it differently, where it does not repeat, and in a dialect that
 * keeps no such directives. A profile that excludes the tag must still hide the element.
 */
export function unmergedTagsOf(merged: Merged, sources: readonly SourceSchema[]): Supergraph["unmergedTags"] {
  if (sources.every((source) => source.elementsWith("tag").length === 0)) return undefined;
  const unmerged = new Map<string, string[]>();
  for (const { coordinate, parts, directives } of mergedElements(merged)) {
    const kept = tagsIn(directives);
    const lost = parts.flatMap((part) => tagsIn(part.directives)).filter((tag) => !kept.includes(tag));
    if (lost.length > 0) unmerged.set(coordinate, [...new Set(lost)]);
  }
  return unmerged.size > 0 ? unmerged : undefined;
}
