/** The running router: it listens, loads its supergraph, reloads it, and stops. */
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { DestinationStream, Logger } from "pino";
import { ConfigError, KeyRefusedError, UnavailableError } from "../base/config-error.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Config } from "../config/config.ts";
import { createLog } from "../features/telemetry/log.ts";
import type { Deployment } from "../router/deployment.ts";
import { type Inputs, isSameInputs, readInputs } from "../router/supergraphs/inputs.ts";
import { shortfallOf } from "../transport/servers/uws-library.ts";
import { Freshness } from "./freshness.ts";
import { type Fronts, startFronts } from "./fronts.ts";
import { type Kept, LastGood } from "./last-good.ts";
import { deploymentFromLastGood } from "./last-good-deployment.ts";
import type { Loader } from "./loader.ts";
import { importPlugins } from "./plugin-modules.ts";
import { watchFiles } from "./watch.ts";

const FIRST_WAIT = 100;
const LONGEST_WAIT = 2000;
/** How long a start waits for sources that hang, where it has a supergraph to fall back on. */
const PATIENCE = 3000;
const NO_ANSWER_YET = "Its sources have not answered yet.";

export interface DaemonOptions {
  /** Reloads when the configuration or a schema's file changes. */
  readonly watch?: boolean | undefined;
  /** Takes the lines that this thread logs, in place of standard error. */
  readonly logTo?: DestinationStream;
}

/** What a deployment is made from. */
interface Load {
  readonly config: Config;
  readonly inputs: Inputs;
}

const isSameLoad = ({ config, inputs }: Load, other: Load | undefined): boolean =>
  config === other?.config && isSameInputs(inputs, other.inputs);

async function readLoad(config: Config, known?: Load): Promise<Load> {
  return { config, inputs: await readInputs(config, known?.config === config ? known.inputs : undefined) };
}

export class Daemon {
  readonly url: string;
  /** Resolves once it serves or was stopped. Rejects if the first supergraph cannot be made, and waiting cannot help. */
  readonly ready: Promise<void>;
  readonly #loader: Loader;
  readonly #fronts: Fronts;
  readonly #log: Logger;
  readonly #freshness: Freshness;
  readonly #lastGood: LastGood;
  readonly #startedWith: Config;
  readonly #stopWatching: (() => void) | undefined;
  /** The last that could be read. It is watched and polled even while it fails, so that it serves as soon as it can. */
  #newestConfig: Config;
  #serving: Deployment | undefined;
  /** What that was made from, unless it is the last good supergraph. */
  #served: Load | undefined;
  /** What the last load read, whether or not it composed. */
  #tried: Load | undefined;
  /** Loads run one at a time, so that an older one never lands after a newer. */
  #loads: Promise<unknown> = Promise.resolve();
  #nextPoll: NodeJS.Timeout | undefined;
  /** As it was when it was first turned on. */
  #firstCache: Config["responseCache"] = false;
  #lastFault = "";
  #stopped: Promise<void> | undefined;

  /** Resolves once the port is open. */
  static async start(loader: Loader, options: DaemonOptions = {}): Promise<Daemon> {
    const config = await loader.readConfig();
    const log = createLog(config.log, options.logTo);
    warnAbout(config, log);
    const freshness = new Freshness();
    const fronts = await startFronts(config, log, () => freshness.read());
    return new Daemon(loader, config, fronts, log, freshness, options);
  }

  private constructor(
    loader: Loader,
    config: Config,
    fronts: Fronts,
    log: Logger,
    freshness: Freshness,
    { watch }: DaemonOptions,
  ) {
    this.url = fronts.origin + config.listen.path;
    this.#loader = loader;
    this.#newestConfig = config;
    this.#startedWith = config;
    this.#fronts = fronts;
    this.#log = log;
    this.#freshness = freshness;
    this.#lastGood = new LastGood(fronts.store, log);
    if (watch) {
      this.#stopWatching = watchFiles(
        () => this.#newestConfig,
        () => this.reload(),
      );
    }
    this.ready = this.#loadFirst();
  }

  /**
   * Reads the configuration and the schemas again. If they are bad, it says why and keeps what it has. If a source is
   * down, it goes on trying.
   */
  reload(): Promise<void> {
    return this.#refresh(async () => {
      this.#lastFault = "";
      try {
        await this.#deploy(await readLoad(await this.#rereadConfig()));
      } catch (error) {
        this.#freshness.isReloadPending = true;
        throw error;
      }
    });
  }

  /** Refuses new requests, lets those under way finish within `shutdown.grace`, and closes the port. */
  stop(): Promise<void> {
    this.#stopped ??= (async () => {
      clearTimeout(this.#nextPoll);
      this.#stopWatching?.();
      if (this.#serving) this.#log.info("Shutting down");
      const drained = await this.#fronts.stop(this.#config.shutdown.grace);
      if (!drained) this.#log.warn("Some requests outlasted shutdown.grace, and were cut off");
    })();
    return this.#stopped;
  }

  get #config(): Config {
    return this.#serving?.config ?? this.#newestConfig;
  }

  async #rereadConfig(): Promise<Config> {
    this.#newestConfig = await this.#loader.readConfig().catch((error: unknown) => {
      this.#freshness.isConfigUnreadable = true;
      throw error;
    });
    warnAbout(this.#newestConfig, this.#log);
    this.#freshness.isConfigUnreadable = false;
    return this.#newestConfig;
  }

  async #loadFirst(): Promise<void> {
    let said = "";
    for (let wait = FIRST_WAIT; !this.#serving && !this.#stopped; wait = Math.min(wait * 2, LONGEST_WAIT)) {
      try {
        await this.#inTurn(async () => {
          if (!this.#serving) await this.#start(this.#config, wait === FIRST_WAIT);
        });
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        if (error.message !== said) this.#log.warn({ url: this.url }, waitingMessage(this.#config, error.message));
        said = error.message;
        await sleep(wait);
      }
    }
  }

  async #start(config: Config, isFirstTry: boolean): Promise<void> {
    const reading = readLoad(config);
    const outage = await Promise.race([
      reading.then(
        () => undefined,
        (error: unknown) => (error instanceof UnavailableError ? error.message : undefined),
      ),
      sleep(PATIENCE, NO_ANSWER_YET, { ref: false }),
    ]);
    if (outage !== undefined) {
      for (const kept of await this.#lastGood.recall(config)) if (await this.#fallBack(config, kept, outage)) return;
    }
    // A source that hangs is named only when its timeout has passed.
    if (isFirstTry && outage === NO_ANSWER_YET) this.#log.warn({ url: this.url }, waitingMessage(config, outage));
    await this.#deploy(await reading);
  }

  async #fallBack(config: Config, kept: Kept, outage: string): Promise<boolean> {
    const { supergraph, confirmed } = kept;
    let deployment: Deployment;
    try {
      deployment = await deploymentFromLastGood(this.#loader, config, kept);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      const fault = `The last good supergraph cannot be used. ${error.message}`;
      if (fault !== this.#lastFault) this.#log.warn(fault);
      this.#lastFault = fault;
      return false;
    }
    this.#freshness.recalled(confirmed);
    const age = Math.round(this.#freshness.age);
    this.#log.warn({ from: supergraph.name, age }, `Starting from the last good supergraph, ${age} s old. ${outage}`);
    await this.#serve(deployment);
    return true;
  }

  #poll(): Promise<void> {
    return this.#refresh(async () => {
      const load = await readLoad(this.#newestConfig, this.#tried);
      if (!isSameLoad(load, this.#tried)) return this.#deploy(load);
      // Its ETag may be new.
      this.#tried = load;
      if (!this.#serving || !isSameLoad(load, this.#served)) return;
      this.#lastFault = "";
      this.#freshness.confirmed();
      await this.#lastGood.confirm(load.config, this.#serving.supergraph, load.inputs);
    });
  }

  #refresh(load: () => Promise<void>): Promise<void> {
    return this.#inTurn(load).catch((error: unknown) => {
      const isUsers = error instanceof ConfigError || error instanceof CompositionError;
      const summary = `The reload failed${this.#serving ? ", and the old graph keeps serving" : ""}`;
      this.#freshness.reloads.failure++;
      if (!isUsers) return this.#log.error(error, summary);
      // An outage is told once, however many polls meet it.
      if (error.message !== this.#lastFault) this.#log.error(`${summary}. ${error.message}`);
      this.#lastFault = error.message;
    });
  }

  #inTurn(load: () => Promise<void>): Promise<void> {
    const done = this.#loads.then(() => (this.#stopped ? undefined : load()));
    this.#loads = done.then(
      () => this.#schedulePoll(),
      (error: unknown) => this.#schedulePoll(error),
    );
    return done;
  }

  /** `failure` is that of the load that has just ended. */
  #schedulePoll(failure?: unknown): void {
    clearTimeout(this.#nextPoll);
    if (failure instanceof KeyRefusedError) return;
    const inputs = (this.#tried ?? this.#served)?.inputs;
    const poll = Math.max(this.#config.compose.poll, (inputs && "supergraph" in inputs && inputs.leastPoll) || 0);
    const { isFromLastGood, isReloadPending } = this.#freshness;
    const isOwed = isReloadPending && failure instanceof UnavailableError;
    const wait = isFromLastGood || isOwed ? Math.min(poll || LONGEST_WAIT, LONGEST_WAIT) : poll;
    if (wait > 0 && this.#serving && !this.#stopped) this.#nextPoll = setTimeout(() => this.#poll(), wait);
  }

  async #deploy(load: Load): Promise<void> {
    const { config, inputs } = load;
    const isReload = this.#serving !== undefined;
    this.#tried = load;
    const deployment = await this.#loader.makeDeployment(config, inputs);
    await this.#serve(deployment).catch((error: unknown) => {
      // The inputs are not at fault, so the next poll tries them again.
      this.#tried = undefined;
      throw error;
    });
    if (this.#stopped) return;
    this.#served = load;
    this.#lastFault = "";
    this.#freshness.confirmed();
    if (isReload) this.#freshness.reloads.success++;
    await this.#lastGood.keep(config, deployment.supergraph, inputs);
  }

  async #serve(deployment: Deployment): Promise<void> {
    // Plugins that cannot be imported are found here, before any front has begun to change.
    await importPlugins(deployment.config);
    await this.#fronts.deploy(deployment);
    if (this.#stopped) return;

    const { config } = deployment;
    const { transport, count: fronts, adminOrigin: admin } = this.#fronts;
    const locations = deployment.locations.map(({ name }) => name);
    if (this.#serving) this.#log.info({ locations }, "Reloaded");
    else this.#log.info({ url: this.url, admin, transport, fronts, locations }, `Serving ${this.url} on ${transport}`);
    if (!this.#serving && transport.startsWith("uWebSockets.js")) this.#log.info(shortfallOf(transport));
    this.#serving = deployment;

    for (const warning of deployment.warnings) this.#log.warn(warning);
    this.#firstCache ||= config.responseCache;
    const fixed = fixedAtStart(config, config.responseCache || this.#firstCache);
    if (!isDeepStrictEqual(fixed, fixedAtStart(this.#startedWith, this.#firstCache))) {
      this.#log.warn(
        "A change of listen, admin, threads.front, log.format, persisted.size, responseCache.size, responseCache.redis or the keys of cache.redis takes effect only at the next start",
      );
    }
  }
}

function fixedAtStart(
  { listen, admin, threads, log, persisted, cache: { size: _, ...store } }: Config,
  responses: Config["responseCache"],
): unknown {
  return [
    listen,
    admin,
    threads.front,
    log.format,
    persisted.size,
    store,
    responses && [responses.size, responses.redis],
  ];
}

/** At once, since what they are about may be why no schema can be had. */
function warnAbout({ warnings = [] }: Config, log: Logger): void {
  for (const warning of warnings) log.warn(warning);
}

function waitingMessage({ lastGood }: Config, outage: string): string {
  const fallback =
    lastGood.file !== undefined || lastGood.redis
      ? "lastGood has no graph to start from yet."
      : "With lastGood.file set, a later start would serve the last graph meanwhile.";
  return `Not ready, and still asking. ${outage} Requests get 503 until all schemas have come, and then the router serves by itself. ${fallback}`;
}
