/** A configuration: the file's settings, with the command's flags over them. It is plain data, and crosses threads. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { z } from "zod";
import { ConfigError } from "../base/config-error.ts";
import { readText, shownPath } from "../base/text-files.ts";
import { parseConfig } from "./parse.ts";
import { port, type Settings, threadCount } from "./schema.ts";
import { httpUrl, text } from "./values.ts";

export interface Config extends Omit<Settings, "supergraph"> {
  /** A URL or an absolute path. */
  readonly supergraph?: string | undefined;
  /** The headers for fetching a supergraph, and the only origin that may have them. */
  readonly registry?: { readonly origin: string; readonly headers: Readonly<Record<string, string>> } | undefined;
  /** The file, as messages name it. */
  readonly file: string;
  /** What its paths are relative to. */
  readonly folder: string;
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
  if (found === undefined && flags.supergraph === undefined) {
    throw new ConfigError(
      `There is no serger.yaml in ${process.cwd()}. Write one, or name one with --config. "serger demo" runs an example.`,
    );
  }
  const path = resolve(found ?? "serger.yaml");
  const file = shownPath(path);
  const folder = dirname(path);
  const settings = parseConfig(found === undefined ? "" : readText(path), file, process.env);
  const source = typeof settings.supergraph === "string" ? { url: settings.supergraph } : settings.supergraph;
  return {
    ...settings,
    file,
    folder,
    supergraph:
      supergraphAt("--supergraph", flags.supergraph, process.cwd()) ??
      supergraphAt(`${file}: supergraph`, source?.url, folder),
    registry: source?.headers && { origin: new URL(source.url).origin, headers: source.headers },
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

/** The value of a flag, read as its key in the file would be. */
export function checked<Value>(name: string, given: string | undefined, kind: z.ZodType<Value>): Value | undefined {
  if (given === undefined) return undefined;
  const result = kind.safeParse(given);
  if (result.success) return result.data;
  throw new ConfigError(`${name} ${result.error.issues[0]?.message}.`);
}
