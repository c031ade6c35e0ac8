import { lstatSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ConfigError, reasonOf, UnavailableError } from "../base/config-error.ts";
import { shownPath, writeText } from "../base/text-files.ts";
import { compose } from "../compose/compose.ts";
import { listed } from "../compose/diagnostic.ts";
import type { LocationInput } from "../compose/input.ts";
import { joinFiles } from "../compose/read/join-files.ts";
import { checked } from "../config/checked.ts";
import { locationSettings } from "../config/locations.ts";
import { parseConfig } from "../config/parse.ts";
import { headerName, headerValue, httpUrl } from "../config/values.ts";
import { askForSchema } from "../router/supergraphs/ask.ts";
import { reportDiagnostics } from "./failure.ts";
import { configText, type FoundLocation, overlayName, overlayText, reasonFor, variableFor } from "./init/files.ts";
import { wordsForSchema } from "./init/main-type.ts";
import { firstName, nameFor } from "./init/names.ts";
import type { RestSchema } from "./init/openapi/index.ts";
import { groupsFor, type ProposedPrefix, proposePrefixes, withPrefixes } from "./init/prefixes.ts";
import { suggestRelations } from "./init/relations.ts";
import { suggestResolvers } from "./init/resolvers.ts";
import { describeRest, isDocument, restSchemaAt, schemaFileName, wordsFor } from "./init/rest-service.ts";

interface InitFlags {
  readonly config?: string;
  readonly header?: readonly string[];
  readonly force?: boolean;
}

interface Service {
  /** As the user gave it, in `NAME=URL`. */
  readonly name: string | undefined;
  /** Of its GraphQL endpoint. For a REST service, the URL or the path of its OpenAPI document. */
  readonly url: string;
}

interface FoundInput extends LocationInput {
  readonly rest?: RestSchema | undefined;
}

export async function init(addresses: readonly string[], flags: InitFlags): Promise<void> {
  const path = resolve(flags.config ?? "serger.yaml");
  const headers = Object.fromEntries((flags.header ?? []).map(readHeader));
  const services = readServices(addresses);
  refuseToOverwrite([path], flags);

  const found = await ask(services, headers);
  const prefixes = proposePrefixes(found);
  const inputs = withPrefixes(found, prefixes);
  const locations = survey(found, prefixes);
  const overlays = locations.filter(({ relations }) => relations.length > 0);
  const files = new Map(
    overlays.map((location) => [join(dirname(path), overlayName(location.name)), overlayText(location)]),
  );
  for (const { name, rest } of locations) if (rest) files.set(join(dirname(path), schemaFileName(name)), rest.sdl);
  files.set(path, configText(locations, Object.keys(headers)));
  refuseToOverwrite([...files.keys()], flags);
  for (const [file, text] of files) writeText(file, text);

  const { supergraph, diagnostics } = compose(inputs);
  reportDiagnostics(diagnostics, inputs);
  const serve = `serger serve${flags.config === undefined ? "" : ` --config ${flags.config}`}`;
  const variables = Object.keys(headers).map(variableFor);
  const lines = [
    `Wrote ${listed([...files.keys()].reverse().map(shownPath))}.`,
    ...locations.flatMap((location) => describe(location, path)),
    ...(variables.length > 0
      ? [`The headers' values are not in the file. Set ${listed(variables)} in the environment.`]
      : []),
    supergraph ? `Next: ${serve}` : `The services do not compose yet. Mend the errors above, then run: ${serve}`,
  ];
  process.stdout.write(`${lines.join("\n")}\n`);
  if (!supergraph) process.exitCode = 1;
}

function readHeader(flag: string): [string, string] {
  const [, name, value] = /^([^:]*):(.*)$/s.exec(flag) ?? [];
  const [known, given] = [checked("--header", name?.trim(), headerName), checked("--header", value, headerValue)];
  if (known === undefined || given === undefined)
    throw new ConfigError(`--header takes a name and a value, as in --header "x-api-key: 1234".`);
  return [known, given];
}

function readServices(addresses: readonly string[]): Service[] {
  const services = addresses.map((address) => {
    const [, name, url = address] = /^([A-Za-z_][\w-]*)=(.*)$/s.exec(address) ?? [];
    if (isDocument(url)) return { name, url };
    if (url.includes("://")) return { name, url: checked(url, url, httpUrl) ?? url };
    throw new ConfigError(
      `There is no file ${url}. Give the path of an OpenAPI document, or a URL that starts with http:// or https://.`,
    );
  });
  for (const given of [services.map(({ url }) => url), services.flatMap(({ name }) => name ?? [])]) {
    const twice = given.find((each, index) => given.indexOf(each) !== index);
    if (twice) throw new ConfigError(`${twice} is given twice. Give each service once, under a name of its own.`);
  }
  return services;
}

function refuseToOverwrite(paths: readonly string[], { force }: InitFlags): void {
  const present = force ? [] : paths.filter(exists).map(shownPath);
  if (present.length === 0) return;
  throw new ConfigError(
    `Nothing was written, since it would replace ${listed(present)}. Add --force to do so, or write to another folder with --config.`,
  );
}

function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

async function ask(services: readonly Service[], headers: Record<string, string>): Promise<FoundInput[]> {
  const config = { ...parseConfig("", "", {}), supergraph: undefined, registry: undefined, file: "", folder: "" };
  const answers = await Promise.allSettled(
    services.map(async ({ name, url }) => {
      if (isDocument(url)) return { name, url, rest: await restSchemaAt(url, headers) };
      const settings = { ...locationSettings(config, name ?? url, url), headers };
      const wayOut =
        "Check that it runs there, and give it the headers that it needs with --header. For a REST API, give its OpenAPI document.";
      try {
        const { sdl, askedBy } = await askForSchema(settings, wayOut);
        return { name, url, askedBy, files: [{ name: url, text: sdl }] };
      } catch (error) {
        // A document's URL need not look like one.
        return { name, url, rest: await restSchemaAt(url, headers).catch(() => Promise.reject(error)) };
      }
    }),
  );
  const silent = answers.flatMap((answer) => (answer.status === "rejected" ? reasonOf(answer.reason) : []));
  if (silent.length > 0) throw new UnavailableError(silent.join("\n"));

  const taken = new Set(services.flatMap(({ name }) => name ?? []));
  return answers
    .flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []))
    .map((found): FoundInput => {
      if (found.rest) {
        const name = found.name ?? firstName(wordsFor(found.url, found.rest), taken);
        taken.add(name);
        return { name, url: "", rest: found.rest, files: [{ name: schemaFileName(name), text: found.rest.sdl }] };
      }
      const name = found.name ?? nameFor(found.url, wordsForSchema(joinFiles({ ...found, name: "" }, [])), taken);
      taken.add(name);
      return { ...found, name };
    });
}

/** Relations join the graph as it is written. Resolvers are for whoever finds that a prefix sets apart what is one. */
function survey(inputs: readonly FoundInput[], prefixes: ReadonlyMap<string, ProposedPrefix>): FoundLocation[] {
  const merged = groupsFor(inputs);
  const suggested = suggestRelations(groupsFor(withPrefixes(inputs, prefixes)));
  return inputs.map(({ name, url, rest }) => {
    const source = merged.sources.find((each) => each.name === name);
    const relations = suggested.filter(({ on }) => on.source.name === name);
    const resolvers = source ? suggestResolvers(source, merged) : [];
    return { name, url, rest, dialect: source?.dialect.name, prefix: prefixes.get(name), relations, resolvers };
  });
}

function describe({ name, url, rest, dialect, prefix, relations, resolvers }: FoundLocation, config: string): string[] {
  const overlay = shownPath(join(dirname(config), overlayName(name)));
  return [
    ...(rest
      ? describeRest(name, rest, shownPath(join(dirname(config), schemaFileName(name))))
      : [`  ${name}: ${dialect ?? "its schema has errors"}, at ${url}`]),
    ...(prefix ? [`    Its types and root fields get the prefix ${prefix.prefix}, since ${reasonFor(prefix)}`] : []),
    ...relations.map(({ guess }) => `    ${guess}: uncomment its @relation in ${overlay}`),
    ...resolvers.map(({ field }) => `    ${field} may resolve a shared type: uncomment it in ${shownPath(config)}`),
  ];
}
