/** One thread's share of the port: routes requests by their path, and swaps one router instance for the next. */
import { type RequestError, SHUTTING_DOWN } from "../base/errors.ts";
import type { SharedStore } from "../base/shared-store.ts";
import type { Config } from "../config/config.ts";
import { countThreads } from "../config/threads.ts";
import { type Exchange, sendError } from "../contracts/exchange.ts";
import type { Planner } from "../contracts/planner.ts";
import type { PlacesTaken } from "../features/limits/capacity.ts";
import type { Count } from "../features/limits/rate-limits.ts";
import { AutomaticDocuments } from "../features/persisted-documents/automatic-documents.ts";
import { INVALIDATION_PATH } from "../features/response-cache/invalidation-path.ts";
import type { Forget, ResponseStore } from "../features/response-cache/response-store.ts";
import type { Invalidation } from "../features/response-cache/tags.ts";
import { endHttpRequest } from "../features/telemetry/observe-operations.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import { UsageLedger } from "../features/usage/ledger.ts";
import type { PlanJob } from "../plan/jobs.ts";
import { buildRouter, type RouterInstance } from "../router/build-router.ts";
import type { Deployment } from "../router/deployment.ts";
import { grantWarnings } from "../router/grant-warnings.ts";
import { openStore } from "../router/open-store.ts";
import { loadFeatures, type OptionalFeatures } from "../router/optional-features.ts";
import { planExpected, planTrusted } from "../router/warm-up.ts";
import { INTERNAL, NOT_READY, notFound } from "../transport/http/http-errors.ts";
import { ReplyHeaders } from "../transport/http/reply-headers.ts";
import type { Address, Listener, Transport } from "../transport/servers/server.ts";
import type { FrontTelemetry } from "./front-telemetry.ts";
import { monitor, type Scrape } from "./monitor.ts";
import { PluginModules } from "./plugin-modules.ts";

/** What the daemon asks of a front, on whichever thread it runs. */
export interface FrontControl {
  /**
   * Builds the next router instance and warms it, while the present one serves. It closes `planner` when it is done with it.
   * Gives the warnings about trusted documents, policies and labels.
   */
  prepare(deployment: Deployment, planner: Planner): Promise<readonly string[]>;
  /** Gives new requests to the router instance that was prepared. */
  swap(): Promise<void>;
  /** Refuses new requests, and resolves when those under way have ended. */
  drain(): Promise<void>;
  /** Removes entries from its response cache, and gives their number. */
  forget(invalidation: Invalidation): Promise<number>;
  /** Its share of the metrics. */
  read(): Promise<Reading[]>;
  /** Closes the port and every connection, and hands on the spans that are left. */
  close(): Promise<void>;
}

/** What the daemon does for all fronts. */
export interface FrontServices {
  readonly count: Count;
  readonly scrape: Scrape;
  readonly forget: Forget;
}

export class Front implements FrontControl {
  readonly #config: Config;
  readonly #telemetry: FrontTelemetry;
  readonly #placesTaken: PlacesTaken;
  readonly #services: FrontServices;
  readonly #usage = new UsageLedger();
  readonly #plugins: PluginModules;
  /** With and without a slash at its end. */
  readonly #paths: readonly [string, string];
  readonly #notFound: RequestError;
  readonly #retiring = new Set<Promise<void>>();
  /** They outlast the instances, since a page must be able to read why there is none. */
  #replyHeaders: ReplyHeaders;
  #listener: Listener | undefined;
  #current: RouterInstance | undefined;
  #next: RouterInstance | undefined;
  #store: SharedStore | undefined;
  /** They outlive reloads. */
  #documents: AutomaticDocuments | undefined;
  #responses: ResponseStore | undefined;
  #draining = false;

  /** `config` is that of the start. */
  constructor(config: Config, telemetry: FrontTelemetry, placesTaken: PlacesTaken, services: FrontServices) {
    this.#config = config;
    this.#replyHeaders = new ReplyHeaders(config);
    this.#plugins = new PluginModules(telemetry.log);
    this.#paths = [config.listen.path, `${config.listen.path}/`];
    this.#notFound = notFound(config.listen.path);
    this.#services = services;
    this.#telemetry = telemetry;
    this.#placesTaken = placesTaken;
  }

  async listen(transport: Transport, address: Address): Promise<Address> {
    this.#listener = await transport.listen(address, (exchange) => {
      try {
        this.#route(exchange);
      } catch (error) {
        this.#telemetry.log.error(error, "A request failed inside the router");
        sendError(exchange, INTERNAL);
      }
    });
    return this.#listener.address;
  }

  async prepare(deployment: Deployment, planner: Planner): Promise<readonly string[]> {
    const { config, expected } = deployment;
    const telemetry = this.#telemetry;
    const plugins = await this.#plugins.use(config).catch(async (error: unknown) => {
      // Plugins may fail on this thread alone, and then no instance would end the planner's threads.
      await planner.close();
      throw error;
    });
    const documents = await this.#openDocuments();
    const features = await loadFeatures(deployment);
    const responses = await this.#openResponses(config, features);
    const next = buildRouter(deployment, {
      ...features,
      planner,
      plugins,
      stage: { finish: () => this.#plugins.release(plugins) },
      telemetry,
      documents,
      usage: this.#usage,
      placesTaken: this.#placesTaken,
      countRates: this.#services.count,
      responses: responses && { store: responses, forgetOnAllFronts: this.#services.forget },
    });
    if (this.#draining) {
      this.#retire(next);
      return [];
    }
    this.#retire(this.#next);
    this.#next = next;
    telemetry.meter.mostNames = config.metrics.operations;
    telemetry.meter.clients.most = config.metrics.clients;
    telemetry.log.level = config.log.level;
    const warnings = await planTrusted(next.plans, deployment);
    await planExpected(next.plans, expected ?? this.mostUsed(), (error) =>
      telemetry.log.error(error, "The planner failed"),
    );
    return [...warnings, ...grantWarnings(deployment, plugins)];
  }

  mostUsed(): PlanJob[] {
    return this.#current?.plans.mostUsed() ?? [];
  }

  async forget(invalidation: Invalidation): Promise<number> {
    return this.#responses?.forget(invalidation) ?? 0;
  }

  async read(): Promise<Reading[]> {
    return [...this.#telemetry.read(), ...(this.#current?.read() ?? [])];
  }

  async swap(): Promise<void> {
    const previous = this.#current;
    this.#current = this.#next;
    if (this.#current) this.#replyHeaders = this.#current.replyHeaders;
    this.#next = undefined;
    this.#retire(previous, this.#current);
  }

  async drain(): Promise<void> {
    this.#draining = true;
    this.#listener?.endKeepAlive();
    this.#retire(this.#current);
    this.#retire(this.#next);
    this.#current = undefined;
    this.#next = undefined;
    await Promise.all(this.#retiring);
  }

  async close(): Promise<void> {
    // With their clients gone, the requests that outlasted the grace end too.
    this.#listener?.close();
    this.#listener = undefined;
    await this.drain();
    this.#documents?.close();
    await this.#responses?.close();
    await this.#store?.close();
    await this.#telemetry.close();
  }

  /** Answers all that is not GraphQL. Where there is an admin port, only that serves metrics and invalidations. */
  monitor(exchange: Exchange, isAdmin: boolean): void {
    const unready = this.#current ? undefined : this.#unready();
    const isInvalidation = isAdmin && exchange.path === INVALIDATION_PATH;
    const invalidate = isInvalidation ? this.#current?.invalidations?.endpoint : undefined;
    if (invalidate) invalidate(exchange);
    else if (isInvalidation && unready) sendError(exchange, unready);
    else monitor(exchange, unready, isAdmin ? this.#services.scrape : undefined, this.#telemetry.log, this.#notFound);
  }

  #route(exchange: Exchange): void {
    const { path } = exchange;
    if (path !== this.#paths[0] && path !== this.#paths[1]) this.monitor(exchange, !this.#config.admin);
    else if (this.#current) this.#current.endpoint.handle(exchange);
    else this.#refuse(exchange);
  }

  #unready(): RequestError {
    return this.#draining ? SHUTTING_DOWN : NOT_READY;
  }

  /** While there is no router instance, and so no pipeline. */
  #refuse(exchange: Exchange): void {
    if (this.#replyHeaders.answersPreflight(exchange)) return;
    const { meter, startTrace } = this.#telemetry;
    const trace = startTrace?.(exchange, "http");
    this.#replyHeaders.addTo(exchange);
    sendError(exchange, this.#unready());
    endHttpRequest(meter, trace, exchange.status);
  }

  async #openDocuments(): Promise<AutomaticDocuments> {
    if (!this.#documents) {
      const { persisted, threads } = this.#config;
      this.#store = openStore(this.#config, this.#telemetry.log);
      this.#documents = new AutomaticDocuments(persisted.size, {
        amongFronts: countThreads(threads.front) > 1,
        store: this.#store,
      });
    }
    await this.#store?.opened;
    return this.#documents;
  }

  async #openResponses({ responseCache }: Config, { caching }: OptionalFeatures): Promise<ResponseStore | undefined> {
    if (!responseCache) return undefined;
    // While the cache was off, it was told of no invalidation.
    if (!this.#current?.invalidations) this.#responses?.clear();
    const fronts = countThreads(this.#config.threads.front);
    this.#responses ??= caching?.openResponseStore({ ...this.#config, responseCache }, this.#telemetry.log, fronts);
    await this.#responses?.opened;
    return this.#responses;
  }

  #retire(instance: RouterInstance | undefined, successor?: RouterInstance): void {
    if (!instance) return;
    const retired = instance
      .close(successor)
      .catch((error: unknown) => this.#telemetry.log.error(error, "An old graph failed to close"))
      .finally(() => this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }
}
