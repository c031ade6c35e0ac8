import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { suggest } from "../base/suggest.ts";
import type { Config } from "../config/config.ts";

/** Applies `--schema LOCATION=FILE`: the files stand in for that location's schema, and its overlays still apply. */
export function withCandidates(config: Config, flags: readonly string[] = []): Config {
  const candidates = new Map<string, string[]>();
  const known = Object.keys(config.locations);
  for (const flag of flags) {
    const [, name, file] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
    if (!name || !file)
      throw new ConfigError(
        `--schema takes LOCATION=FILE, as in --schema ${known[0] ?? "shop"}=next.graphql, not "${flag}".`,
      );
    if (!known.includes(name)) {
      throw new ConfigError(
        `--schema names the location "${name}", which ${config.file} lacks. ${known.length > 0 ? suggest(name, known) : "Add it there."}`,
      );
    }
    candidates.set(name, [...(candidates.get(name) ?? []), resolve(file)]);
  }
  const locations = Object.entries(config.locations).map(
    ([name, own]) => [name, { ...own, schema: candidates.get(name) ?? own.schema }] as const,
  );
  return { ...config, locations: Object.fromEntries(locations) };
}
