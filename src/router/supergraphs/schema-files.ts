/** Finds and reads the files of a location's schema. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { isRecord } from "../../base/bytes.ts";
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import { readText, shownPath } from "../../base/text-files.ts";
import type { SchemaFile } from "../../compose/input.ts";
import { introspectionToSdl } from "./introspection.ts";

/** The files that paths and globs name, each once: in the order given, and by name within a glob. */
export function findFiles(patterns: readonly string[], folder: string): string[] {
  return [...new Set(patterns.flatMap((pattern) => expand(pattern, folder)))];
}

function expand(pattern: string, folder: string): string[] {
  // What exists is taken as written, so that `graph [old]/*.graphql` needs no escapes.
  const rest = pattern.split("/");
  let base = folder;
  for (let count = rest.length; count > 0; count--) {
    const path = resolve(folder, rest.slice(0, count).join("/") || "/");
    if (!exists(path)) continue;
    base = path;
    rest.splice(0, count);
    break;
  }
  const glob = rest.join("/");
  if (glob === "" || !isDynamicPattern(glob)) return [resolve(base, glob)];
  const found = globSync(glob, { cwd: base, expandDirectories: false }).sort();
  if (found.length === 0) throw new ConfigError(`No file in ${shownPath(base)} matches ${glob}.`);
  return found.map((path) => resolve(base, path));
}

function exists(path: string): boolean {
  try {
    return Boolean(statSync(path));
  } catch {
    return false;
  }
}

/** Reads SDL, or an introspection result in JSON, which it turns into SDL. */
export function readSchemaFile(path: string): SchemaFile {
  const name = shownPath(path);
  const text = readText(path);
  // No schema in SDL starts with a brace.
  if (!/^\s*\{\s*"/.test(text)) return { name, text };
  try {
    const json: unknown = JSON.parse(text);
    return { name, text: introspectionToSdl(isRecord(json) && "data" in json ? json.data : json) };
  } catch (error) {
    throw new ConfigError(`${name} looks like JSON, and cannot be read as an introspection result: ${reasonOf(error)}`);
  }
}
