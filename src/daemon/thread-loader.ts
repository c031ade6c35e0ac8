/**
 * Loads on a thread that ends when the graph is made. A large graph takes seconds to compose, which no request should
 * wait for. And a module is never unloaded, so YAML, zod, graphql and the composer would stay in the front's heap.
 */
import { createRequire } from "node:module";
import { Piscina } from "piscina";
import { ConfigError } from "../base/config-error.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Config, ConfigFlags } from "../config/config.ts";
import type { Deployment } from "../router/deployment.ts";
import type { Inputs } from "../router/supergraphs/inputs.ts";
import type { Loader } from "./loader.ts";
import type { LoaderResult, LoaderTask } from "./loader-tasks.ts";

/** In milliseconds: how long a thread that has read the configuration waits for the schemas. */
const IDLE_TIME = 2000;

/** It takes one task at a time. */
export class ThreadLoader implements Loader {
  readonly #flags: ConfigFlags;
  #thread: Piscina | undefined;

  constructor(flags: ConfigFlags) {
    this.#flags = flags;
  }

  readConfig(): Promise<Config> {
    return this.#run({ flags: this.#flags });
  }

  async makeDeployment(config: Config, inputs: Inputs): Promise<Deployment> {
    try {
      return await this.#run({ config, inputs });
    } finally {
      // Before the planners start, so that the memory of both is never taken at once.
      await this.#thread?.destroy();
      this.#thread = undefined;
    }
  }

  async #run<Value>(task: LoaderTask): Promise<Value> {
    this.#thread ??= new Piscina({
      filename: createRequire(import.meta.url).resolve("#workers/loader"),
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: IDLE_TIME,
      recordTiming: false,
    });
    const result: LoaderResult<Value> = await this.#thread.run(task);
    if ("fault" in result) throw new ConfigError(result.fault);
    if ("diagnostics" in result) throw new CompositionError(result.diagnostics, result.locations);
    return result.value;
  }
}
