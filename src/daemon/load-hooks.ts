/** Imports the user's module of hooks, on the thread that will call them. */

import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import type { Config } from "../config/config.ts";
import type { Hooks } from "../contracts/plugin.ts";
import { checkPlugin } from "../features/plugins/check-plugin.ts";

/** In milliseconds. Loads run one at a time, so an import that never ends would stop every later reload. */
const IMPORT_TIME = 10_000;

let imports = 0;
let failedImports = 0;

/** Whether code of the user's has run on this thread. */
export const hasImportedHooks = (): boolean => imports > 0;

/** Throws a `ConfigError` for hooks that cannot be used. */
export async function loadPlugins(config: Config): Promise<Hooks[]> {
  return config.hooks === undefined ? [] : [await loadHooks(config.hooks, config)];
}

export async function loadHooks(path: string, { file, folder }: Pick<Config, "file" | "folder">): Promise<Hooks> {
  const fault = (what: string): ConfigError => new ConfigError(`${file}: hooks: ${path} ${what}`);
  let module: Record<string, unknown>;
  try {
    const url = pathToFileURL(resolve(folder, path));
    // Node keeps a module by its URL, and a reload must see a changed file, and try a failed import again.
    url.searchParams.set("text", `${hash("sha256", await readFile(url))}-${failedImports}`);
    imports++;
    module = await new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`its import has not ended after ${IMPORT_TIME / 1000}s`)),
        IMPORT_TIME,
      );
      import(url.href).then(resolve, reject).finally(() => clearTimeout(timer));
    });
  } catch (error) {
    failedImports++;
    throw fault(`cannot be loaded: ${reasonOf(error).replace(/\.$/, "")}.`);
  }
  const exported: Record<string, unknown> = { ...Object(module.default), ...module };
  const wrong = checkPlugin(exported);
  if (wrong) throw fault(`exports ${wrong}`);
  return exported;
}
