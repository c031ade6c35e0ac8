/** The running router: it listens, loads its supergraph, reloads it, and stops. */
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Config } from "../config/config.ts";
import { CompositionError, ConfigError, UnavailableError } from "../config/config-error.ts";
import { type Inputs, readInputs } from "../config/inputs.ts";
import { createLog, type Log } from "../telemetry/log.ts";
import { makeDeployment } from "./deployment.ts";
import { makeDeploymentAside } from "./deployment-thread.ts";
import { type Fronts, startFronts } from "./fronts.ts";

const FIRST_WAIT = 100;
const LONGEST_WAIT = 2000;

export class Daemon {
  readonly url: string;
  /** Resolves once it serves or was stopped. Rejects if the first supergraph cannot be made, and waiting cannot help. */
  readonly ready: Promise<void>;
  readonly #readConfig: () => Config;
  readonly #fronts: Fronts;
  readonly #log: Log;
  readonly #startedWith: Config;
  #config: Config;
  #serving = false;
  /** What the last load read, whether or not it composed. */
  #inputs: Inputs | undefined;
  /** Loads run one at a time, so that an older one never lands after a newer. */
  #loads: Promise<unknown> = Promise.resolve();
  #nextPoll: NodeJS.Timeout | undefined;
  #stopped: Promise<void> | undefined;

  /** Resolves once the port is open. `readConfig` is called again for each reload. */
  static async start(readConfig: () => Config): Promise<Daemon> {
    const config = readConfig();
    const log = createLog(config.log.level);
    return new Daemon(readConfig, config, await startFronts(config, log), log);
  }

  private constructor(readConfig: () => Config, config: Config, fronts: Fronts, log: Log) {
    this.url = `${fronts.origin}/graphql`;
    this.#readConfig = readConfig;
    this.#config = config;
    this.#startedWith = config;
    this.#fronts = fronts;
    this.#log = log;
    this.ready = this.#loadFirst();
  }

  /** Reads the configuration and the schemas again. If they are bad, it says why and keeps what it has. */
  reload(): Promise<void> {
    return this.#refresh(async () => {
      const config = this.#readConfig();
      // With nothing to fall back on, the wait for the services goes on with the mended file.
      if (!this.#serving) this.#config = config;
      await this.#deploy(config, await readInputs(config));
    });
  }

  /** Refuses new requests, lets those under way finish within `shutdown.grace`, and closes the port. */
  stop(): Promise<void> {
    this.#stopped ??= (async () => {
      clearTimeout(this.#nextPoll);
      if (this.#serving) this.#log.info("Shutting down");
      const drained = await this.#fronts.stop(this.#config.shutdown.grace);
      if (!drained) this.#log.warn("Some requests outlasted shutdown.grace, and were cut off");
    })();
    return this.#stopped;
  }

  async #loadFirst(): Promise<void> {
    let said = "";
    for (let wait = FIRST_WAIT; !this.#serving && !this.#stopped; wait = Math.min(wait * 2, LONGEST_WAIT)) {
      try {
        await this.#inTurn(async () => {
          if (!this.#serving) await this.#deploy(this.#config, await readInputs(this.#config));
        });
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        if (error.message !== said) this.#log.warn({ url: this.url }, `Not ready, and still asking. ${error.message}`);
        said = error.message;
        await sleep(wait);
      }
    }
  }

  #poll(): Promise<void> {
    return this.#refresh(async () => {
      const inputs = await readInputs(this.#config);
      if (!isDeepStrictEqual(inputs, this.#inputs)) await this.#deploy(this.#config, inputs);
    });
  }

  #refresh(load: () => Promise<void>): Promise<void> {
    return this.#inTurn(load).catch((error: unknown) => {
      const isUsers = error instanceof ConfigError || error instanceof CompositionError;
      const summary = `The reload failed${this.#serving ? ", and the old graph keeps serving" : ""}`;
      if (isUsers) this.#log.error(`${summary}. ${error.message}`);
      else this.#log.error(error, summary);
    });
  }

  #inTurn(load: () => Promise<void>): Promise<void> {
    const done = this.#loads.then(() => (this.#stopped ? undefined : load())).finally(() => this.#schedulePoll());
    this.#loads = done.catch(() => {});
    return done;
  }

  #schedulePoll(): void {
    clearTimeout(this.#nextPoll);
    const { poll } = this.#config.compose;
    if (poll > 0 && this.#serving && !this.#stopped) this.#nextPoll = setTimeout(() => this.#poll(), poll);
  }

  async #deploy(config: Config, inputs: Inputs): Promise<void> {
    this.#inputs = inputs;
    const deployment = await (this.#serving ? makeDeploymentAside : makeDeployment)(config, inputs);
    await this.#fronts.deploy(deployment);
    if (this.#stopped) return;

    const { transport, count: fronts } = this.#fronts;
    const locations = deployment.locations.map(({ name }) => name);
    if (this.#serving) this.#log.info({ locations }, "Reloaded");
    else this.#log.info({ url: this.url, transport, fronts, locations }, `Serving ${this.url} on ${transport}`);
    this.#config = config;
    this.#serving = true;

    for (const warning of deployment.warnings) this.#log.warn(warning);
    const fixed = ({ listen, threads, cache: { size: _, ...store } }: Config): unknown => [
      listen,
      threads.front,
      store,
    ];
    if (!isDeepStrictEqual(fixed(config), fixed(this.#startedWith))) {
      this.#log.warn(
        "A change of listen, threads.front or the keys of cache.redis takes effect only at the next start",
      );
    }
  }
}
