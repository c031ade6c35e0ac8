import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { suggest } from "../base/suggest.ts";
import { shownPath } from "../base/text-files.ts";
import { compose } from "../compose/compose.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import { withAccessRules } from "../config/access.ts";
import { type Config, checked, loadConfig } from "../config/config.ts";
import { httpUrl } from "../config/values.ts";
import { readInputs, readLocations } from "../router/supergraphs/inputs.ts";
import { findFiles } from "../router/supergraphs/schema-files.ts";
import { buildSupergraph } from "../router/supergraphs/supergraph.ts";
import { profileNames } from "../supergraph/api-schema.ts";
import { isOwnFormat } from "../supergraph/file/load.ts";
import type { Supergraph } from "../supergraph/model.ts";
import { type SchemaFlags, withCandidates } from "./candidates.ts";
import { type Comparison, compare, type Profile } from "./check/compare.ts";
import { formatComparison } from "./check/report.ts";
import { configurationDiagnostic, reportDiagnostics } from "./failure.ts";
import { type ClientOperations, readOperationFiles } from "./operations/client-operations.ts";

interface CheckFlags extends SchemaFlags {
  readonly config?: string;
  readonly against: string;
  readonly operations?: readonly string[];
  readonly profile?: string;
  readonly format: "text" | "json";
}

interface Result extends Comparison {
  readonly diagnostics: readonly Diagnostic[];
}

const FAILED: Comparison = { ok: false, changes: [], invalidOperations: [] };

export async function check(flags: CheckFlags): Promise<void> {
  const print = (result: Result): void => {
    if (flags.format === "json") process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  };
  try {
    const result = await composeAndCompare(flags);
    print(result);
    if (!result.ok) process.exitCode = 1;
  } catch (error) {
    if (error instanceof ConfigError) print({ ...FAILED, diagnostics: [configurationDiagnostic(error)] });
    throw error;
  }
}

async function composeAndCompare(flags: CheckFlags): Promise<Result> {
  const config = withCandidates(loadConfig({ config: flags.config }), flags);
  const clients = knownOperations(flags.operations, config);
  const against = /^\w+:\/\//.test(flags.against)
    ? checked("--against", flags.against, httpUrl)
    : resolve(flags.against);
  const inputs = await readInputs({ ...config, supergraph: against });
  const { supergraph: older, sdl } = await buildSupergraph(inputs, { ...config, access: {} });
  const locations = await readLocations(config);
  const { supergraph: newer, diagnostics } = compose(locations, config.compose, (composed) =>
    withAccessRules(composed, config),
  );
  if (flags.format === "text") reportDiagnostics(diagnostics, locations);
  if (!newer) return { ...FAILED, diagnostics };

  // To pass over a file that does not parse would call a change unused that its operations use.
  if (clients.unreadable.length > 0) {
    const errors = clients.unreadable.map(
      (message): Diagnostic => ({ code: "OPERATIONS_UNREADABLE", severity: "error", message, sites: [] }),
    );
    if (flags.format === "text") for (const { message } of errors) process.stderr.write(`${message}\n`);
    return { ...FAILED, diagnostics: [...diagnostics, ...errors] };
  }
  const comparison = await compare(
    older,
    // `serger compose` writes the rules of `access` into its file. Apollo's never has them, so they would all seem new.
    isOwnFormat(sdl) ? withAccessRules(newer, config) : newer,
    profilesToCompare(flags.profile, config, [older, newer]),
    {
      operations: clients.operations,
      isComplete: flags.operations !== undefined || (config.persisted.only && clients.operations.length > 0),
    },
  );
  if (flags.format === "text") process.stdout.write(formatComparison(comparison));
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
function profilesToCompare(
  asked: string | undefined,
  { visibility }: Config,
  supergraphs: readonly Supergraph[],
): Profile[] {
  const known = [...new Set(supergraphs.flatMap(profileNames))];
  if (asked === undefined)
    return [...new Set([visibility.default ?? null, ...(visibility.header ? [null, ...known] : [])])];
  if (asked === "*" || known.includes(asked)) return [asked];
  const hint = known.length > 0 ? suggest(asked, known) : "Leave out --profile.";
  throw new ConfigError(`No @visibility in either supergraph names the profile "${asked}". ${hint}`);
}
