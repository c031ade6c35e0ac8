/** Keeps the last supergraph that served, for a replica that starts while its sources are down. */
import { hash } from "node:crypto";
import { existsSync, statSync, utimesSync } from "node:fs";
import { resolve } from "node:path";
import { reasonOf } from "../base/config-error.ts";
import type { Log } from "../base/log.ts";
import type { SharedStore } from "../base/shared-store.ts";
import { readText, shownPath, writeText } from "../base/text-files.ts";
import type { SchemaFile } from "../compose/input.ts";
import type { Config } from "../config/config.ts";

export interface Kept {
  readonly supergraph: SchemaFile;
  /** When it was last known to agree with its sources, in milliseconds since 1970. */
  readonly confirmed: number;
}

const YEAR = 365 * 24 * 3_600_000;
/** Polls may come every second, and a supergraph may take megabytes. */
const CONFIRM_EVERY = 60_000;

/** Nothing here throws: a copy that cannot be written or read is a warning. */
export class LastGood {
  readonly #store: SharedStore | undefined;
  readonly #log: Log;
  #confirmed = 0;

  constructor(store: SharedStore | undefined, log: Log) {
    this.#store = store;
    this.#log = log;
  }

  async keep(config: Config, sdl: string): Promise<void> {
    const now = new Date();
    this.#confirmed = now.getTime();
    const file = fileOf(config);
    try {
      // The file is a plain supergraph, and its time of change tells its age.
      if (file && existsSync(file) && readText(file) === sdl) utimesSync(file, now, now);
      else if (file) writeText(file, sdl);
    } catch (error) {
      this.#log.warn({ cause: reasonOf(error) }, "The supergraph cannot be kept in lastGood.file");
    }
    if (config.lastGood.redis) await this.#store?.set(keyOf(config), `${this.#confirmed} ${sdl}`, YEAR);
  }

  /** Notes that the sources still give what was kept. */
  async confirm(config: Config, sdl: string): Promise<void> {
    if (Date.now() - this.#confirmed >= CONFIRM_EVERY) await this.keep(config, sdl);
  }

  /** The newest first. */
  async recall(config: Config): Promise<Kept[]> {
    const copies: Kept[] = [];
    const file = fileOf(config);
    try {
      if (file && existsSync(file)) {
        copies.push({ supergraph: { name: shownPath(file), text: readText(file) }, confirmed: statSync(file).mtimeMs });
      }
    } catch (error) {
      this.#log.warn({ cause: reasonOf(error) }, "lastGood.file cannot be read");
    }
    const value = config.lastGood.redis ? await this.#store?.get(keyOf(config)) : undefined;
    if (value) {
      const text = value.slice(value.indexOf(" ") + 1);
      copies.push({ supergraph: { name: "cache.redis", text }, confirmed: Number.parseInt(value, 10) });
    }
    return copies.sort((a, b) => b.confirmed - a.confirmed);
  }
}

const fileOf = ({ lastGood: { file }, folder }: Config): string | undefined => file && resolve(folder, file);

/** Goes by the sources, so that graphs which share a store never start from each other's supergraph. */
function keyOf({ supergraph, locations, compose: { poll: _, ...compose } }: Config): string {
  const sources = supergraph ?? [Object.entries(locations).map(([name, { url }]) => [name, url]), compose];
  return `supergraph:${hash("sha256", JSON.stringify(sources), "base64url")}`;
}
