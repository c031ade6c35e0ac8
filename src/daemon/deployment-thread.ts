/** Makes a deployment while the router serves. A large graph takes seconds to compose, which no request should wait for. */
import { createRequire } from "node:module";
import { Piscina } from "piscina";
import { ConfigError } from "../base/config-error.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Config } from "../config/config.ts";
import { type Deployment, makeDeployment } from "../router/deployment.ts";
import type { Inputs } from "../router/supergraphs/inputs.ts";

/** Up to this many characters of SDL, composing costs far less than starting a thread. */
const SMALL = 16 * 1024;

interface Task {
  readonly config: Config;
  readonly inputs: Inputs;
}

/** An error loses its class between threads, so a fault of the user's crosses as its message. */
type Result = Deployment | { readonly fault: string };

export async function makeDeploymentAside(config: Config, inputs: Inputs): Promise<Deployment> {
  const files = "locations" in inputs ? inputs.locations.flatMap(({ files }) => files) : [inputs.supergraph];
  if (files.reduce((sum, { text }) => sum + text.length, 0) <= SMALL) return makeDeployment(config, inputs);

  const filename = createRequire(import.meta.url).resolve("#workers/deployment");
  const thread = new Piscina<Task, Result>({ filename, minThreads: 0, maxThreads: 1 });
  const result = await thread.run({ config, inputs }).finally(() => thread.destroy());
  if ("fault" in result) throw new ConfigError(result.fault);
  return result;
}

/** The thread's end. */
export async function runDeploymentTask({ config, inputs }: Task): Promise<Result> {
  try {
    return await makeDeployment(config, inputs);
  } catch (error) {
    if (error instanceof ConfigError || error instanceof CompositionError) return { fault: error.message };
    throw error;
  }
}
