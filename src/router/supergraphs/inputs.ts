/** Gathers what a supergraph is made from: the locations' schemas, or a supergraph file. */
import { isDeepStrictEqual } from "node:util";
import { ConfigError, reasonOf, UnavailableError } from "../../base/config-error.ts";
import { findFiles } from "../../base/find-files.ts";
import { isHttpUrl } from "../../base/http-url.ts";
import { readText, shownPath } from "../../base/text-files.ts";
import type { LocationInput, SchemaFile } from "../../compose/input.ts";
import type { Config } from "../../config/config.ts";
import { locationSettings } from "../../config/locations.ts";
import type { LocationSettings } from "../../location/connect.ts";
import { CONNECT_SPECIFICATION } from "../../supergraph/connectors/connector.ts";
import type { AskedSchema } from "./ask.ts";
import type { Download } from "./download.ts";
import { pulledBy } from "./pulled.ts";
import { readSchemaFile } from "./schema-files.ts";

/** Plain data, so that a poll can tell that nothing has changed without composing. */
export type Inputs = { readonly locations: readonly LocationInput[] } | Download;

export function isSameInputs(one: Inputs, other: Inputs | undefined): boolean {
  const contentOf = (inputs: Inputs): unknown => ("locations" in inputs ? inputs.locations : inputs.supergraph.text);
  return other !== undefined && isDeepStrictEqual(contentOf(one), contentOf(other));
}

/** With `known`, a supergraph that has not changed is not downloaded again. */
export async function readInputs(config: Config, known?: Inputs): Promise<Inputs> {
  const { supergraph } = config;
  if (supergraph === undefined) return { locations: await readLocations(config) };
  if (!isHttpUrl(supergraph)) return { supergraph: { name: shownPath(supergraph), text: readText(supergraph) } };
  const { fetchPublished } = await import("./published.ts");
  return fetchPublished(supergraph, config, known && "supergraph" in known ? known : undefined);
}

type Ask = (location: LocationSettings) => Promise<AskedSchema>;

const askService: Ask = async (location) => (await import("./ask.ts")).askForSchema(location);

/** `ask` gives the schema of a location that has no files. */
export async function readLocations(config: Config, ask = askService): Promise<LocationInput[]> {
  const { defaults, file, folder } = config;
  const read = async (key: string, patterns: readonly string[] = []): Promise<SchemaFile[]> => {
    try {
      return await Promise.all(findFiles(patterns, folder).map(readSchemaFile));
    } catch (error) {
      throw error instanceof ConfigError ? new ConfigError(`${file}: locations.${key}: ${error.message}`) : error;
    }
  };
  // Every file is read before any service is asked, so that a wrong path is never waited for.
  const locations = [];
  for (const [name, own] of Object.entries(config.locations)) {
    const overlays = (await read(`${name}.overlay`, own.overlay)).map((overlay) => ({ ...overlay, isOverlay: true }));
    const isOverlay = (schema: SchemaFile): boolean => overlays.some((overlay) => overlay.name === schema.name);
    const files = (await read(`${name}.schema`, own.schema)).filter((schema) => !isOverlay(schema));
    // A REST location has no URL of its own, and is never asked for its schema.
    const isRest = own.url === undefined && files.some(({ text }) => text.includes(CONNECT_SPECIFICATION));
    if (own.sources && own.url === undefined && !isRest) {
      throw new ConfigError(
        `${file}: locations.${name} has sources, so its schema must be GraphQL that links ${CONNECT_SPECIFICATION}. "serger init ${name}=FILE" writes one from an OpenAPI document.`,
      );
    }
    locations.push({ name, own, files, overlays, settings: isRest ? undefined : locationSettings(config, name) });
  }
  if (locations.length === 0) {
    throw new ConfigError(`${file} has no locations. Add each service under "locations", with its url.`);
  }

  const results = await Promise.allSettled(
    locations.map(async ({ name, own, files, overlays, settings }): Promise<LocationInput> => {
      const url = settings?.url ?? "";
      const asked = own.schema || !settings ? undefined : await ask(settings);
      return {
        name,
        url,
        files: [...(asked ? [{ name: url, text: asked.sdl }] : files), ...overlays],
        askedBy: asked?.askedBy ?? pulledBy(files),
        dialect: own.dialect,
        defaultDialect: defaults.dialect,
        stitch: own.stitch,
        directiveNames: { ...defaults.directiveNames, ...own.directiveNames },
        boundaryKey: own.boundaryKey ?? defaults.boundaryKey,
        prefix: own.prefix,
        rename: own.rename,
        omit: own.omit,
      };
    }),
  );
  const silent = results.flatMap((result) => (result.status === "rejected" ? [reasonOf(result.reason)] : []));
  if (silent.length > 0) throw new UnavailableError(silent.join("\n"));
  return results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
}
