import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { findFiles } from "../base/find-files.ts";
import { suggest } from "../base/suggest.ts";
import { shownPath } from "../base/text-files.ts";
import { compose } from "../compose/compose.ts";
import { type Diagnostic, isError } from "../compose/diagnostic.ts";
import { withAccessRules } from "../config/access.ts";
import { checked } from "../config/checked.ts";
import type { Config } from "../config/config.ts";
import { knownProfiles, withTagProfiles } from "../config/profiles.ts";
import { httpUrl } from "../config/values.ts";
import { choosesProfiles } from "../config/visibility.ts";
import { readInputs, readLocations } from "../router/supergraphs/inputs.ts";
import { buildSupergraph } from "../router/supergraphs/supergraph.ts";
import { isOwnFormat } from "../supergraph/file/load.ts";
import type { Supergraph } from "../supergraph/model.ts";
import { applyTagFilters } from "../supergraph/tag-profiles.ts";
import { type SchemaFlags, withCandidates } from "./candidates.ts";
import { type Comparison, compare, type Profile } from "./check/compare.ts";
import { formatComparison } from "./check/report.ts";
import { usageDiagnostics } from "./check/usage.ts";
import { configurationDiagnostic, reportDiagnostics } from "./failure.ts";
import { MARKUPS } from "./markup.ts";
import { type ClientOperations, readOperationFiles } from "./operations/client-operations.ts";
import { readConfig } from "./read-config.ts";
import { readTotals, type UsageTotals } from "./usage/totals.ts";
import { coverageOf } from "./usage/wording.ts";

interface CheckFlags extends SchemaFlags {
  readonly config?: string;
  readonly against: string;
  readonly operations?: readonly string[];
  readonly profile?: string;
  readonly usage?: boolean;
  /** In milliseconds since 1970. */
  readonly since?: number;
  readonly format: "text" | "json" | "markdown";
}

interface Result extends Comparison {
  readonly diagnostics: readonly Diagnostic[];
}

const FAILED: Comparison = { ok: false, changes: [], invalidOperations: [] };

export async function check(flags: CheckFlags): Promise<void> {
  try {
    const config = withCandidates(readConfig({ config: flags.config }), flags);
    const usage = flags.usage ? await readTotals(config, flags.since) : undefined;
    const result = await composeAndCompare(flags, config, usage);
    print(result, flags, usage);
    if (!result.ok) process.exitCode = 1;
  } catch (error) {
    if (error instanceof ConfigError) print({ ...FAILED, diagnostics: [configurationDiagnostic(error)] }, flags);
    throw error;
  }
}

function print(result: Result, { format }: CheckFlags, usage?: UsageTotals): void {
  if (format === "json") {
    process.stdout.write(`${JSON.stringify({ ...result, usageDays: usage?.days.length }, null, 2)}\n`);
    return;
  }
  const markup = MARKUPS[format];
  const messages = (kept: readonly Diagnostic[]): string[] => kept.map(({ message }) => message);
  const { diagnostics } = result;
  const paragraphs = diagnostics.some(isError)
    ? markup.notes("Error", messages(diagnostics.filter(isError)))
    : [
        ...formatComparison(result, markup),
        ...(usage ? [markup.text(coverageOf(usage))] : []),
        ...markup.notes("Warning", messages(diagnostics)),
      ];
  if (paragraphs.length > 0) process.stdout.write(`${paragraphs.join("\n\n")}\n`);
}

async function composeAndCompare(flags: CheckFlags, config: Config, usage: UsageTotals | undefined): Promise<Result> {
  const clients = knownOperations(flags.operations, config);
  const against = /^\w+:\/\//.test(flags.against)
    ? checked("--against", flags.against, httpUrl)
    : resolve(flags.against);
  const inputs = await readInputs({ ...config, supergraph: against });
  const { visibility } = config;
  const asWritten = { ...config, access: {}, visibility: { ...visibility, tags: {} } };
  const { supergraph: loaded, sdl } = await buildSupergraph(inputs, asWritten);
  // `serger compose` writes the profiles of `visibility.tags` into its file. Apollo's has only the tags.
  const older = isOwnFormat(sdl) ? loaded : applyTagFilters(loaded, visibility.tags).supergraph;
  const locations = await readLocations(config);
  const composition = compose(locations, config.compose, (composed) => withAccessRules(composed, config));
  const { supergraph: newer, diagnostics: ofSchemas } = withTagProfiles(composition, config);
  if (flags.format !== "json") reportDiagnostics(ofSchemas, locations);
  if (!newer) return { ...FAILED, diagnostics: ofSchemas };

  // To pass over a file that does not parse would call a change unused that its operations use.
  const ofClients = [
    ...clients.unreadable.map(
      (message): Diagnostic => ({ code: "OPERATIONS_UNREADABLE", severity: "error", message, sites: [] }),
    ),
    ...(usage ? usageDiagnostics(usage) : []),
  ];
  for (const one of flags.format === "json" ? [] : ofClients)
    process.stderr.write(`${isError(one) ? "" : "Warning: "}${one.message}\n`);
  const diagnostics = [...ofSchemas, ...ofClients];
  if (ofClients.some(isError)) return { ...FAILED, diagnostics };

  const { operations } = clients;
  const isComplete = Boolean(flags.operations || usage || (config.persisted.only && operations.length > 0));
  const comparison = await compare(
    older,
    // `serger compose` writes the rules of `access` into its file. Apollo's never has them, so they would all seem new.
    isOwnFormat(sdl) ? withAccessRules(newer, config) : newer,
    profilesToCompare(flags.profile, config, [older, newer]),
    { operations, usage, isComplete },
  );
  return { ...comparison, diagnostics };
}

/** Those that `--operations` names, and the router's trusted documents. */
function knownOperations(patterns: readonly string[] | undefined, { persisted, folder }: Config): ClientOperations {
  const named = patterns ? findFiles(patterns, process.cwd()) : [];
  const manifests = persisted.manifests.map((path) => resolve(folder, path));
  const clients = readOperationFiles([...named, ...manifests]);
  const files = new Set(named.map(shownPath));
  if (!patterns || clients.unreadable.length > 0 || clients.operations.some(({ place }) => files.has(place.file))) {
    return clients;
  }
  throw new ConfigError(
    `There is no operation in ${patterns.join(", ")}. Name the files that hold the clients' operations, or leave out --operations.`,
  );
}

/** Unless one is asked for: each profile that a request can have under this configuration. */
function profilesToCompare(asked: string | undefined, config: Config, supergraphs: readonly Supergraph[]): Profile[] {
  const known = knownProfiles(supergraphs, config);
  if (asked === undefined)
    return [...new Set([config.visibility.default ?? null, ...(choosesProfiles(config) ? [null, ...known] : [])])];
  if (asked === "*" || known.includes(asked)) return [asked];
  const hint = known.length > 0 ? suggest(asked, known) : "Leave out --profile.";
  throw new ConfigError(`No @visibility in either supergraph names the profile "${asked}". ${hint}`);
}
