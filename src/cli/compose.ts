import { resolve } from "node:path";
import { compose as composeLocations } from "../compose/compose.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import { loadConfig } from "../config/config.ts";
import { ConfigError } from "../config/config-error.ts";
import { readLocations } from "../config/inputs.ts";
import { writeText } from "../config/text.ts";
import { printApiSchema } from "../supergraph/api-schema.ts";
import { printSupergraph } from "../supergraph/file/index.ts";
import { reportDiagnostics } from "./failure.ts";
import { chooseProfile } from "./profile.ts";

interface ComposeFlags {
  readonly config?: string;
  readonly out?: string;
  readonly api?: string;
  readonly profile?: string;
  readonly format: "text" | "json";
}

interface Result {
  readonly ok: boolean;
  readonly supergraph: string | null;
  readonly apiSchema: string | null;
  readonly diagnostics: readonly Diagnostic[];
}

const FAILED = { ok: false, supergraph: null, apiSchema: null };

export async function compose(flags: ComposeFlags): Promise<void> {
  const print = (result: Result): void => {
    if (flags.format === "json") process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
    else if (result.supergraph !== null && flags.out === undefined) process.stdout.write(result.supergraph);
  };
  try {
    const result = await composeAndWrite(flags);
    print(result);
    if (!result.ok) process.exitCode = 1;
  } catch (error) {
    if (error instanceof ConfigError) {
      const { message } = error;
      print({ ...FAILED, diagnostics: [{ code: "INVALID_CONFIGURATION", severity: "error", message, sites: [] }] });
    }
    throw error;
  }
}

async function composeAndWrite(flags: ComposeFlags): Promise<Result> {
  const config = loadConfig({ config: flags.config });
  const locations = await readLocations(config);
  refuseToOverwrite(flags, [config.file, ...locations.flatMap(({ files }) => files.map(({ name }) => name))]);

  const composition = composeLocations(locations, config.compose);
  const { diagnostics } = composition;
  if (flags.format === "text") reportDiagnostics(diagnostics, locations);
  if (!composition.supergraph) return { ...FAILED, diagnostics };

  const supergraph = printSupergraph(composition.supergraph);
  const apiSchema = printApiSchema(
    composition.supergraph,
    chooseProfile(flags.profile, config, composition.supergraph),
  );
  if (flags.out !== undefined) writeText(resolve(flags.out), supergraph);
  if (flags.api !== undefined) writeText(resolve(flags.api), apiSchema);
  return { ok: true, supergraph, apiSchema, diagnostics };
}

function refuseToOverwrite({ out, api }: ComposeFlags, inputs: readonly string[]): void {
  const read = new Set(inputs.map((name) => resolve(name)));
  const input = [out, api].find((name) => name !== undefined && read.has(resolve(name)));
  if (input) throw new ConfigError(`${input} is one of the files being composed. Write the result to another.`);
  if (out !== undefined && api !== undefined && resolve(out) === resolve(api)) {
    throw new ConfigError(`--out and --api both name ${out}. Give each a file of its own.`);
  }
}
