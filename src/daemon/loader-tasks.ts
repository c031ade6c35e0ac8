/** The thread's end of a `ThreadLoader`. */
import { ConfigError } from "../base/config-error.ts";
import { CompositionError } from "../compose/composition-error.ts";
import { type Config, type ConfigFlags, loadConfig } from "../config/config.ts";
import { type Deployment, makeDeployment } from "../router/deployment.ts";
import type { Inputs } from "../router/supergraphs/inputs.ts";

export type LoaderTask = { readonly flags: ConfigFlags } | { readonly config: Config; readonly inputs: Inputs };

/** An error loses its class between threads, so a fault of the user's crosses as data. */
export type LoaderResult<Value> =
  { readonly value: Value } | { readonly fault: string } | Pick<CompositionError, "diagnostics" | "locations">;

export async function runLoaderTask(task: LoaderTask): Promise<LoaderResult<Config | Deployment>> {
  try {
    return { value: "flags" in task ? loadConfig(task.flags) : await makeDeployment(task.config, task.inputs) };
  } catch (error) {
    if (error instanceof CompositionError) return { diagnostics: error.diagnostics, locations: error.locations };
    if (error instanceof ConfigError) return { fault: error.message };
    throw error;
  }
}
