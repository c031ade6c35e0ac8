/** Imports the user's plugins, on the thread that will call them. */

import { hash } from "node:crypto";
import { readFile, realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import type { Log } from "../base/log.ts";
import { isRecord } from "../base/records.ts";
import type { Config } from "../config/config.ts";
import { type PluginEntry, pluginEntries } from "../config/plugins.ts";
import type { Hooks, NamedPlugin } from "../contracts/plugin.ts";
import { checkPlugin, HOOKS } from "../features/plugins/check-plugin.ts";
import { inTime, RunningPlugins } from "../features/plugins/lifecycle.ts";

interface PluginModule {
  readonly name: string;
  /** The same for as long as its text and its options are. */
  readonly key: string;
  hooks(): Promise<Hooks>;
}

let imports = 0;
/** By path. */
const failedImports = new Map<string, number>();

/** Whether code of the user's has run on this thread. */
export const hasImportedPlugins = (): boolean => imports > 0;

/** One front's plugins. A reload keeps those whose text and options are as before, with all that they hold. */
export class PluginModules {
  readonly #running: RunningPlugins;
  readonly #made = new Map<string, NamedPlugin>();

  constructor(log: Log) {
    this.#running = new RunningPlugins(log);
  }

  /** Throws a `ConfigError` for a plugin that cannot be used. The caller must release what it gets. */
  async use(config: Config): Promise<NamedPlugin[]> {
    for (const [key, plugin] of this.#made) if (!this.#running.has(plugin)) this.#made.delete(key);
    const plugins: NamedPlugin[] = [];
    for (const { name, key, hooks } of await importPlugins(config)) {
      const plugin = this.#made.get(key) ?? { name, hooks: await hooks() };
      this.#made.set(key, plugin);
      plugins.push(plugin);
    }
    await this.#running.use(plugins);
    return plugins;
  }

  release(plugins: readonly NamedPlugin[]): Promise<void> {
    return this.#running.release(plugins);
  }
}

/** Finds what is wrong with the modules, as far as that shows before their functions are called. */
export async function importPlugins(config: Config): Promise<PluginModule[]> {
  const modules: PluginModule[] = [];
  for (const entry of pluginEntries(config)) modules.push(await importPlugin(entry, config));
  return modules;
}

async function importPlugin({ place, module: name, options }: PluginEntry, config: Config): Promise<PluginModule> {
  const fault = (what: string): ConfigError => new ConfigError(`${config.file}: ${place}: ${name} ${what}`);
  const failure = (what: string) => (error: unknown) => Promise.reject(fault(`${what}: ${whyNotLoaded(error)}.`));
  const checked = (plugin: unknown, verb: string): Hooks => {
    const wrong = checkPlugin(Object(plugin));
    if (wrong) throw fault(`${verb} ${wrong}`);
    return Object(plugin);
  };

  const { url, exports } = await importFile(resolve(config.folder, name)).catch(failure("cannot be loaded"));
  const key = url + JSON.stringify(options);
  const { default: main } = exports;
  const hasNamedHooks = HOOKS.some((hook) => hook in exports);
  if (typeof main === "function" && !hasNamedHooks) {
    const make = (): Promise<unknown> =>
      inTime("it", () => main(structuredClone(options ?? {}))).catch(failure("failed in its default export"));
    // A misspelt hook beside the function would let requests pass in silence.
    checked({ ...exports, onStart() {} }, "exports");
    return { name, key, hooks: async () => checked(await make(), "has a default export whose result has") };
  }
  if (options) throw fault("has options, so it must export by default a function from them to its hooks, and no hook.");
  // What is not spread keeps the methods of its class.
  const isWhole = isRecord(main) && Object.keys(exports).length === 1;
  const hooks = checked(isWhole ? main : { ...Object(main), ...exports }, "exports");
  return { name, key, hooks: async () => hooks };
}

async function importFile(path: string): Promise<{ url: string; exports: Record<string, unknown> }> {
  const url = pathToFileURL(path);
  // Node keeps a module by its URL, and a reload must see a changed file, and try a failed import again.
  url.searchParams.set("text", `${hash("sha256", await readFile(url))}-${failedImports.get(path) ?? 0}`);
  // It also keeps CommonJS by its path, whatever the URL.
  delete createRequire(import.meta.url).cache[await realpath(path)];
  imports++;
  try {
    return { url: url.href, exports: exportsOf(await inTime("its import", () => import(url.href))) };
  } catch (error) {
    failedImports.set(path, (failedImports.get(path) ?? 0) + 1);
    throw error;
  }
}

/** A compiler that writes CommonJS marks its exports, all of which Node then gives as the default one. */
function exportsOf(namespace: Record<string, unknown>): Record<string, unknown> {
  const { default: main } = namespace;
  return isRecord(main) && main.__esModule === true ? { ...main } : namespace;
}

function whyNotLoaded(error: unknown): string {
  const reason = reasonOf(error).replace(/\.$/, "");
  // An import's error has no line.
  if (error instanceof SyntaxError) return `${reason}. Run the file with node to see where`;
  return /^Unknown file extension "\.[cm]?ts"/.test(reason)
    ? `Node ${process.versions.node} does not run TypeScript. Use Node 22.18 or later, or compile it to JavaScript`
    : reason;
}
