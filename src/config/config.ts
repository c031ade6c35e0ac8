/** A configuration: the file's settings, with the command's flags over them. It is plain data, and crosses threads. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { readText, shownPath } from "../base/text-files.ts";
import { checked } from "./checked.ts";
import { parseConfig } from "./parse.ts";
import { type Registry, registryNamedBy, registryOf } from "./registry.ts";
import { port, type Settings, threadCount } from "./schema.ts";
import { httpUrl, text } from "./values.ts";

export interface Config extends Omit<Settings, "supergraph" | "registry"> {
  /** A URL or an absolute path. */
  readonly supergraph?: string | undefined;
  readonly registry?: Registry | undefined;
  /** The file, as messages name it. */
  readonly file: string;
  /** What its paths are relative to. */
  readonly folder: string;
  /** About what the file allows, and its author probably did not mean. */
  readonly warnings?: readonly string[];
}

export interface ConfigFlags {
  readonly config?: string;
  readonly supergraph?: string;
  readonly host?: string;
  readonly port?: string;
  readonly threads?: string;
}

const DEFAULT_FILES = ["serger.yaml", "serger.yml", "serger.json"];

export function loadConfig(flags: ConfigFlags): Config {
  const found = flags.config ?? DEFAULT_FILES.find((name) => existsSync(name));
  if (found === undefined && flags.supergraph === undefined && !registryNamedBy(process.env)) {
    throw new ConfigError(
      `There is no serger.yaml in ${process.cwd()}. Write one, or name one with --config. "serger demo" runs an example.`,
    );
  }
  const path = resolve(found ?? "serger.yaml");
  const file = shownPath(path);
  const folder = dirname(path);
  const warnings: string[] = [];
  const written = found === undefined ? "" : readText(path);
  const settings = parseConfig(written, file, process.env, (warning) => warnings.push(warning));
  const flagged = supergraphAt("--supergraph", flags.supergraph, process.cwd());
  // With the flag, only a URL's own headers still count.
  const registry = flagged && typeof settings.supergraph !== "object" ? undefined : registryOf(settings, process.env);
  const source = typeof settings.supergraph === "string" ? settings.supergraph : registry?.urls[0];
  return {
    ...settings,
    file,
    folder,
    warnings,
    supergraph: flagged ?? supergraphAt(`${file}: supergraph`, source, folder),
    registry,
    compose: { ...settings.compose, poll: settings.compose.poll || (registry?.poll ?? 0) },
    listen: {
      ...settings.listen,
      host: checked("--host", flags.host, text) ?? settings.listen.host,
      port: checked("--port", flags.port, port) ?? settings.listen.port,
    },
    threads: { ...settings.threads, front: checked("--threads", flags.threads, threadCount) ?? settings.threads.front },
  };
}

function supergraphAt(name: string, given: string | undefined, folder: string): string | undefined {
  if (given === undefined) return undefined;
  return /^\w+:\/\//.test(given) ? checked(name, given, httpUrl) : resolve(folder, given);
}
