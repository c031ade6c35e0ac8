import { statSync } from "node:fs";
import { resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { ConfigError } from "./config-error.ts";
import { shownPath } from "./text-files.ts";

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
