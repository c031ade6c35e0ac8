/** Gathers what a supergraph is made from: the locations' schemas, or a supergraph file. */
import { Agent, interceptors, request } from "undici";
import type { LocationInput, SchemaFile } from "../compose/input.ts";
import { askForSchema } from "./ask.ts";
import type { Config } from "./config.ts";
import { ConfigError, reasonOf, UnavailableError } from "./config-error.ts";
import { locationSettings } from "./locations.ts";
import { findFiles, readSchemaFile } from "./schema-files.ts";
import { decodeText, readText, shownPath } from "./text.ts";
import { isHttpUrl } from "./values.ts";

/** Plain data, so that a poll can tell that nothing has changed without composing. */
export type Inputs = { readonly locations: readonly LocationInput[] } | { readonly supergraph: SchemaFile };

const DOWNLOAD_TIME = 30_000;

export async function readInputs(config: Config): Promise<Inputs> {
  const { supergraph } = config;
  if (supergraph === undefined) return { locations: await readLocations(config) };
  if (!isHttpUrl(supergraph)) return { supergraph: { name: shownPath(supergraph), text: readText(supergraph) } };
  return { supergraph: await download(new URL(supergraph), config.limits.responseSize) };
}

export async function readLocations(config: Config): Promise<LocationInput[]> {
  const { defaults, file, folder } = config;
  const read = (key: string, patterns: readonly string[] = []): SchemaFile[] => {
    try {
      return findFiles(patterns, folder).map(readSchemaFile);
    } catch (error) {
      throw error instanceof ConfigError ? new ConfigError(`${file}: locations.${key}: ${error.message}`) : error;
    }
  };
  // Every file is read before any service is asked, so that a wrong path is never waited for.
  const locations = Object.entries(config.locations).map(([name, own]) => {
    const overlays = read(`${name}.overlay`, own.overlay);
    const isOverlay = (schema: SchemaFile): boolean => overlays.some((overlay) => overlay.name === schema.name);
    const files = read(`${name}.schema`, own.schema).filter((schema) => !isOverlay(schema));
    return { own, files, overlays, settings: locationSettings(config, name) };
  });
  if (locations.length === 0) {
    throw new ConfigError(`${file} has no locations. Add each service under "locations", with its url.`);
  }

  const results = await Promise.allSettled(
    locations.map(async ({ own, files, overlays, settings }): Promise<LocationInput> => {
      const asked = own.schema ? undefined : await askForSchema(settings);
      return {
        name: settings.name,
        url: settings.url,
        files: [...(asked ? [{ name: settings.url, text: asked.sdl }] : files), ...overlays],
        askedBy: asked?.askedBy,
        dialect: own.dialect,
        defaultDialect: defaults.dialect,
        stitch: own.stitch,
        directiveNames: { ...defaults.directiveNames, ...own.directiveNames },
        boundaryKey: own.boundaryKey ?? defaults.boundaryKey,
      };
    }),
  );
  const silent = results.flatMap((result) => (result.status === "rejected" ? [reasonOf(result.reason)] : []));
  if (silent.length > 0) throw new UnavailableError(silent.join("\n"));
  return results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
}

async function download(url: URL, maxResponseSize: number): Promise<SchemaFile> {
  // The query of a signed URL is a secret.
  const name = url.origin + url.pathname;
  const agent = new Agent({ maxResponseSize });
  try {
    const dispatcher = agent.compose(interceptors.redirect({ maxRedirections: 5 }));
    const { statusCode, body } = await request(url, { dispatcher, signal: AbortSignal.timeout(DOWNLOAD_TIME) });
    const bytes = Buffer.from(await body.arrayBuffer());
    if (statusCode !== 200) throw new Error(`it answered with status ${statusCode}`);
    return { name, text: decodeText(bytes) };
  } catch (error) {
    throw new UnavailableError(`Cannot fetch the supergraph from ${name}: ${reasonOf(error)}.`);
  } finally {
    await agent.destroy();
  }
}
