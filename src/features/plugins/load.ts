/** Imports the user's module of hooks, on the thread that will call them. */
import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import { suggest } from "../../base/suggest.ts";
import type { Config } from "../../config/config.ts";
import type { Hooks } from "../../contracts/plugin.ts";

const NAMES = ["onRequest", "onFetch", "onReply"];

export async function loadHooks(path: string, { file, folder }: Pick<Config, "file" | "folder">): Promise<Hooks> {
  const fault = (what: string): ConfigError => new ConfigError(`${file}: hooks: ${path} ${what}`);
  let module: Record<string, unknown>;
  try {
    const url = pathToFileURL(resolve(folder, path));
    // Node keeps a module by its URL, and a reload must see a changed file.
    url.searchParams.set("text", hash("sha256", await readFile(url)));
    module = await import(url.href);
  } catch (error) {
    throw fault(`cannot be loaded: ${reasonOf(error).replace(/\.$/, "")}.`);
  }
  const exported: Record<string, unknown> = { ...Object(module.default), ...module };
  // A hook that is misspelt would let requests pass in silence.
  const stranger = Object.keys(exported).find((name) => /^on/i.test(name) && !NAMES.includes(name));
  if (stranger) throw fault(`exports ${stranger}, which is no hook. ${suggest(stranger, NAMES)}`);
  const given = NAMES.filter((name) => name in exported);
  if (given.length === 0) throw fault(`exports none of ${NAMES.join(", ")}.`);
  const odd = given.find((name) => typeof exported[name] !== "function");
  if (odd) throw fault(`exports ${odd}, which must be a function.`);
  const { headers = [] } = exported;
  if (!Array.isArray(headers) || !headers.every((name) => typeof name === "string"))
    throw fault("exports headers, which must be a list of names.");
  return { ...exported, headers: headers.map((name) => name.toLowerCase()) };
}
