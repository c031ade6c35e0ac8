import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { suggest } from "../base/suggest.ts";
import { shownPath } from "../base/text-files.ts";
import type { Config } from "../config/config.ts";
import { pulledPath } from "../router/supergraphs/pulled.ts";

export interface SchemaFlags {
  /** Each is `LOCATION=FILE`. */
  readonly schema?: readonly string[];
  /** The folder that `serger pull` wrote. */
  readonly pulled?: string;
}

/** Puts files in the place of locations' schemas. Their overlays still apply. */
export function withCandidates(config: Config, { schema: flags = [], pulled }: SchemaFlags): Config {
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
    ([name, own]) =>
      [name, { ...own, schema: candidates.get(name) ?? own.schema ?? pulledSchema(pulled, name) }] as const,
  );
  return { ...config, locations: Object.fromEntries(locations) };
}

function pulledSchema(folder: string | undefined, location: string): string[] | undefined {
  if (folder === undefined) return undefined;
  const path = pulledPath(resolve(folder), location);
  if (existsSync(path)) return [path];
  throw new ConfigError(`--pulled: there is no ${shownPath(path)}. Write it with "serger pull --out ${folder}".`);
}
