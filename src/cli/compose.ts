import { resolve } from "node:path";
import { ConfigError } from "../base/config-error.ts";
import { writeText } from "../base/text-files.ts";
import { compose as composeLocations } from "../compose/compose.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import { withAccessRules } from "../config/access.ts";
import { withTagProfiles } from "../config/profiles.ts";
import { readLocations } from "../router/supergraphs/inputs.ts";
import { printApiSchema } from "../supergraph/api-schema.ts";
import { printSupergraph } from "../supergraph/file/index.ts";
import { type SchemaFlags, withCandidates } from "./candidates.ts";
import { configurationDiagnostic, reportDiagnostics } from "./failure.ts";
import { chooseProfile } from "./profile.ts";
import { readConfig } from "./read-config.ts";

interface ComposeFlags extends SchemaFlags {
  readonly config?: string;
  readonly out?: string;
  readonly api?: string;
  readonly check?: boolean;
  readonly profile?: string;
  readonly format: "text" | "json";
}

interface Result {
  readonly ok: boolean;
  readonly supergraph: string | null;
  readonly apiSchema: string | null;
  readonly diagnostics: readonly Diagnostic[];
  /** With `--check`: from the files to what they should hold. */
  readonly diff?: string;
}

const FAILED = { ok: false, supergraph: null, apiSchema: null };

export async function compose(flags: ComposeFlags): Promise<void> {
  const print = (result: Result): void => {
    if (flags.format === "json") process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
    else if (flags.check) process.stdout.write(result.diff ?? "");
    else if (result.supergraph !== null && flags.out === undefined) process.stdout.write(result.supergraph);
  };
  try {
    const result = await composeAndWrite(flags);
    print(result);
    if (!result.ok) process.exitCode = 1;
  } catch (error) {
    if (error instanceof ConfigError) print({ ...FAILED, diagnostics: [configurationDiagnostic(error)] });
    throw error;
  }
}

async function composeAndWrite(flags: ComposeFlags): Promise<Result> {
  if (flags.check && flags.out === undefined && flags.api === undefined) {
    throw new ConfigError("--check compares files with what would be written to them. Name one with --out or --api.");
  }
  const config = withCandidates(readConfig({ config: flags.config }), flags);
  const locations = await readLocations(config);
  refuseToOverwrite(flags, [config.file, ...locations.flatMap(({ files }) => files.map(({ name }) => name))]);

  const merged = composeLocations(locations, config.compose, (composed) => withAccessRules(composed, config));
  const composition = withTagProfiles(merged, config);
  const { diagnostics } = composition;
  if (flags.format === "text") reportDiagnostics(diagnostics, locations);
  if (!composition.supergraph) return { ...FAILED, diagnostics };

  const supergraph = printSupergraph(withAccessRules(composition.supergraph, config));
  const profile = chooseProfile(flags.profile, config, composition.supergraph);
  const showsApi = flags.api !== undefined || flags.format === "json";
  const apiSchema = showsApi ? printApiSchema(composition.supergraph, profile) : null;
  const outputs = [
    { file: flags.out, text: supergraph },
    { file: flags.api, text: apiSchema },
  ].flatMap(({ file, text }) => (file === undefined || text === null ? [] : { file, text }));
  if (!flags.check) {
    for (const { file, text } of outputs) writeText(resolve(file), text);
    return { ok: true, supergraph, apiSchema, diagnostics };
  }
  const { staleness } = await import("./stale.ts");
  const stale = outputs.flatMap(({ file, text }) => staleness(file, text) ?? []);
  const errors = stale.map(({ diagnostic }) => diagnostic);
  if (flags.format === "text") for (const { message } of errors) process.stderr.write(`${message}\n`);
  const diff = stale.map((each) => each.diff).join("");
  return { ok: stale.length === 0, supergraph, apiSchema, diagnostics: [...diagnostics, ...errors], diff };
}

function refuseToOverwrite({ out, api }: ComposeFlags, inputs: readonly string[]): void {
  const read = new Set(inputs.map((name) => resolve(name)));
  const input = [out, api].find((name) => name !== undefined && read.has(resolve(name)));
  if (input) throw new ConfigError(`${input} is one of the files being composed. Write the result to another.`);
  if (out !== undefined && api !== undefined && resolve(out) === resolve(api)) {
    throw new ConfigError(`--out and --api both name ${out}. Give each a file of its own.`);
  }
}
