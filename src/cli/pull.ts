/** `serger pull`: saves the schemas that are asked of running services. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ConfigError, reasonOf, UnavailableError } from "../base/config-error.ts";
import { suggest } from "../base/suggest.ts";
import { readText, shownPath, writeText } from "../base/text-files.ts";
import type { Config } from "../config/config.ts";
import { locationSettings } from "../config/locations.ts";
import { askForSchema } from "../router/supergraphs/ask.ts";
import { pulledBy, pulledPath, pulledText } from "../router/supergraphs/pulled.ts";
import { readConfig } from "./read-config.ts";

interface PullFlags {
  readonly config?: string;
  readonly out: string;
}

/** It writes nothing unless every service has answered, so that the files are of one moment. */
export async function pull(names: readonly string[], flags: PullFlags): Promise<void> {
  const config = readConfig({ config: flags.config });
  const targets = locationsToAsk(config, names).map((name) => ({ name, path: pulledPath(resolve(flags.out), name) }));
  for (const { path } of targets) {
    if (!existsSync(path) || pulledBy([{ name: path, text: readText(path) }])) continue;
    throw new ConfigError(
      `${shownPath(path)} was not saved by serger pull. Remove it, or name another folder with --out.`,
    );
  }
  const silent: string[] = [];
  const files = await Promise.all(
    targets.map(({ name, path }) =>
      askForSchema(locationSettings(config, name), "Check its url and headers, or name only the others.").then(
        (schema) => [{ path, text: pulledText(schema) }],
        (error: unknown) => void silent.push(reasonOf(error)),
      ),
    ),
  );
  if (silent.length > 0) throw new UnavailableError(silent.join("\n"));
  for (const { path, text } of files.flatMap((file) => file ?? [])) {
    writeText(path, text);
    process.stdout.write(`Wrote ${shownPath(path)}\n`);
  }
}

function locationsToAsk({ locations, file }: Config, names: readonly string[]): readonly string[] {
  const known = Object.keys(locations);
  const stranger = names.find((name) => !known.includes(name));
  if (stranger !== undefined) {
    throw new ConfigError(`${file} has no location "${stranger}". ${known.length > 0 ? suggest(stranger, known) : ""}`);
  }
  const asked = names.length > 0 ? names : known.filter((name) => !locations[name]?.schema);
  if (asked.length > 0) return asked;
  throw new ConfigError(`No location of ${file} is asked for its schema. To ask one all the same, name it.`);
}
