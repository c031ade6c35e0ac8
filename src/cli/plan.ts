import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import { isRecord } from "../base/records.ts";
import { decodeText, readText } from "../base/text-files.ts";
import type { ConfigFlags } from "../config/config.ts";
import { planOperation } from "../plan/plan-operation.ts";
import { printMermaid, printPlan, printPlanJson } from "../plan/print.ts";
import { readInputs } from "../router/supergraphs/inputs.ts";
import { buildSupergraph } from "../router/supergraphs/supergraph.ts";
import { chooseProfile } from "./profile.ts";
import { readConfig } from "./read-config.ts";

interface PlanFlags extends Pick<ConfigFlags, "config" | "supergraph"> {
  readonly operationName?: string;
  readonly variables?: string;
  readonly profile?: string;
  readonly format: "text" | "json" | "mermaid";
}

const PRINTERS = {
  text: printPlan,
  mermaid: printMermaid,
  json: printPlanJson,
};

export async function plan(file: string, flags: PlanFlags): Promise<void> {
  const variables = readVariables(flags.variables);
  const config = readConfig(flags);
  const query = file === "-" ? decodeText(await buffer(process.stdin)) : readText(resolve(file));
  const { supergraph } = await buildSupergraph(await readInputs(config), config);
  const profile = chooseProfile(flags.profile, config, supergraph);

  const result = planOperation(
    supergraph,
    { query, operationName: flags.operationName, variables, profile },
    config.limits,
  );
  if ("plan" in result) {
    process.stdout.write(`${PRINTERS[flags.format](result.plan).trimEnd()}\n`);
    return;
  }
  for (const { message, locations } of result.errors) {
    const place = locations?.[0] ? `:${locations[0].line}:${locations[0].column}` : "";
    process.stderr.write(`${file === "-" ? "<stdin>" : file}${place}: ${message}\n`);
  }
  process.exitCode = 1;
}

function readVariables(json: string | undefined): Record<string, unknown> | undefined {
  if (json === undefined) return undefined;
  try {
    const variables: unknown = JSON.parse(json);
    if (isRecord(variables)) return variables;
    throw new Error("this is another kind of value");
  } catch (error) {
    throw new ConfigError(`--variables must be a JSON object, such as '{"id": 1}': ${reasonOf(error)}.`);
  }
}
