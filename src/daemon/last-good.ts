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
import type { AskedSchema } from "../router/supergraphs/ask.ts";
import type { Inputs } from "../router/supergraphs/inputs.ts";

export interface Kept {
  readonly supergraph: SchemaFile;
  /** What services gave for it, by location. With these it can be composed again, from the local files as they are now. */
  readonly schemas: Readonly<Record<string, AskedSchema>> | undefined;
  /** When it was last known to agree with its sources, in milliseconds since 1970. */
  readonly confirmed: number;
}

const SCHEMAS_ENDING = ".schemas.json";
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

  async keep(config: Config, sdl: string, inputs: Inputs): Promise<void> {
    const now = new Date();
    this.#confirmed = now.getTime();
    const file = fileOf(config);
    if (!file && !config.lastGood.redis) return;
    const schemas = printSchemas(config, sdl, inputs);
    try {
      if (file && schemas && textIn(file + SCHEMAS_ENDING) !== schemas) writeText(file + SCHEMAS_ENDING, schemas);
      // The file is a plain supergraph, and its time of change tells its age.
      if (file && textIn(file) === sdl) utimesSync(file, now, now);
      else if (file) writeText(file, sdl);
    } catch (error) {
      this.#log.warn({ cause: reasonOf(error) }, "The supergraph cannot be kept in lastGood.file");
    }
    if (!config.lastGood.redis) return;
    if (schemas) await this.#store?.set(`schemas:${keyOf(config)}`, schemas, YEAR);
    await this.#store?.set(keyOf(config), `${this.#confirmed} ${sdl}`, YEAR);
  }

  /** Notes that the sources still give what was kept. */
  async confirm(config: Config, sdl: string, inputs: Inputs): Promise<void> {
    if (Date.now() - this.#confirmed >= CONFIRM_EVERY) await this.keep(config, sdl, inputs);
  }

  /** The newest first. */
  async recall(config: Config): Promise<Kept[]> {
    const copies: Kept[] = [];
    const file = fileOf(config);
    try {
      if (file && existsSync(file)) {
        const text = readText(file);
        const schemas = readSchemas(textIn(file + SCHEMAS_ENDING), text);
        copies.push({ supergraph: { name: shownPath(file), text }, schemas, confirmed: statSync(file).mtimeMs });
      }
    } catch (error) {
      this.#log.warn({ cause: reasonOf(error) }, "lastGood.file cannot be read");
    }
    const value = config.lastGood.redis ? await this.#store?.get(keyOf(config)) : undefined;
    if (value) {
      const text = value.slice(value.indexOf(" ") + 1);
      const schemas = readSchemas(await this.#store?.get(`schemas:${keyOf(config)}`), text);
      copies.push({ supergraph: { name: "cache.redis", text }, schemas, confirmed: Number.parseInt(value, 10) });
    }
    return copies.sort((a, b) => b.confirmed - a.confirmed);
  }
}

/** They name their supergraph, since the two are written apart, and a user may replace the file. */
function printSchemas({ locations }: Config, sdl: string, inputs: Inputs): string | undefined {
  if (!("locations" in inputs)) return undefined;
  const asked = inputs.locations.filter(({ name }) => !locations[name]?.schema);
  const schemas = Object.fromEntries(asked.map(({ name, files, askedBy }) => [name, { sdl: files[0]?.text, askedBy }]));
  return JSON.stringify({ supergraph: hash("sha256", sdl), schemas });
}

function readSchemas(json: string | undefined, sdl: string): Kept["schemas"] {
  try {
    const { supergraph, schemas } = JSON.parse(json ?? "{}");
    return supergraph === hash("sha256", sdl) ? schemas : undefined;
  } catch {
    return undefined;
  }
}

const textIn = (file: string): string | undefined => (existsSync(file) ? readText(file) : undefined);

const fileOf = ({ lastGood: { file }, folder }: Config): string | undefined => file && resolve(folder, file);

/** Goes by the sources, so that graphs which share a store never start from each other's supergraph. */
function keyOf({ supergraph, registry, locations, compose: { poll: _, ...compose } }: Config): string {
  const published = registry?.protocol === "uplink" ? registry.graphRef : supergraph;
  const sources = published ?? [Object.entries(locations).map(([name, { url }]) => [name, url]), compose];
  return `supergraph:${hash("sha256", JSON.stringify(sources), "base64url")}`;
}
