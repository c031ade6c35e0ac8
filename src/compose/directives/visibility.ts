/** `@visibility`, which every dialect may use. */
import { type ConstDirectiveNode, Kind } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { type Merged, mergedElements } from "../merge/merged.ts";
import { argumentOf, directivesOf, type SourceSchema, siteOf } from "../source/source-schema.ts";
import { visibilityName } from "./vocabulary.ts";

function profilesIn(directive: ConstDirectiveNode): string[] | undefined {
  const value = argumentOf(directive, "profiles");
  const items = value?.kind === Kind.LIST ? value.values : [value];
  return items.every((item) => item?.kind === Kind.STRING) ? items.map((item) => item.value) : undefined;
}

/** Profiles are named by strings. */
export function* visibilityProfiles(source: SourceSchema): Iterable<DiagnosticInit> {
  const name = visibilityName(source.input);
  for (const element of source.elementsWith(name)) {
    for (const directive of directivesOf(element, name)) {
      if (profilesIn(directive)) continue;
      yield {
        code: "INVALID_GRAPHQL",
        message: `The profiles of ${element.coordinate} must be a list of strings, as in @${name}(profiles: ["staff"]).`,
        coordinate: element.coordinate,
        sites: [siteOf(element, directive)],
      };
    }
  }
}

/** An element is in the profiles that all of its `@visibility` name, over all locations. */
export function profilesOf(merged: Merged, sources: readonly SourceSchema[]): Map<string, readonly string[]> {
  const profiles = new Map<string, readonly string[]>();
  if (!sources.some((source) => source.elementsWith(visibilityName(source.input)).length > 0)) return profiles;
  for (const { coordinate, parts } of mergedElements(merged)) {
    for (const part of parts) {
      if (part.directives.length === 0) continue;
      for (const directive of directivesOf(part, visibilityName(part.source.input))) {
        const named = new Set(profilesIn(directive));
        const common = (profiles.get(coordinate) ?? [...named]).filter((profile) => named.has(profile));
        profiles.set(coordinate, common);
      }
    }
  }
  return profiles;
}
