/** One thread's share of the port: routes requests, admits them, and swaps one generation for the next. */

import type { Config } from "../config/config.ts";
import type { Address, Exchange, Listener, Transport } from "../contracts/exchange.ts";
import type { Client } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import type { Count } from "../features/limits/rate-limits.ts";
import { planTrusted } from "../features/persisted-documents/plan-trusted.ts";
import type { Log } from "../features/telemetry/log.ts";
import { CLIENT_LEFT } from "../features/telemetry/meter.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import type { Trace } from "../features/telemetry/trace.ts";
import type { PlanJob } from "../plan/jobs.ts";
import { loadAdditions } from "../router/additions.ts";
import type { Deployment } from "../router/deployment.ts";
import { Generation } from "../router/generation.ts";
import { INTERNAL, NOT_READY, type Rejection, SHUTTING_DOWN } from "../transport/http/rejection.ts";
import { type ReplyHeaders, replyHeaders } from "../transport/http/reply-headers.ts";
import { type FrontState, openFrontState } from "./front-state.ts";
import { monitor, type Scrape } from "./monitor.ts";

/** What the daemon asks of a front, on whichever thread it runs. */
export interface FrontControl {
  /**
   * Builds the next generation and warms it, while the present one serves. It closes `planner` when it is done with it.
   * Gives the warnings about trusted documents.
   */
  prepare(deployment: Deployment, planner: Planner): Promise<readonly string[]>;
  /** Gives new requests to the generation that was prepared. */
  swap(): Promise<void>;
  /** Refuses new requests, and resolves when those under way have ended. */
  drain(): Promise<void>;
  /** Its share of the metrics. */
  read(): Promise<Reading[]>;
  /** Closes the port and every connection, and hands on the spans that are left. */
  close(): Promise<void>;
}

export class Front implements FrontControl {
  readonly #log: Log;
  readonly #telemetry: Telemetry;
  /** Undefined where /metrics has a port of its own. */
  readonly #scrape: Scrape | undefined;
  /** How many requests, and then how many streams, are under way in the whole process. All fronts share its memory. */
  readonly #inflight: Int32Array;
  readonly #countRates: Count;
  readonly #retiring = new Set<Promise<void>>();
  /** They outlast the generations, since a page must be able to read why there is none. */
  #replyHeaders: ReplyHeaders;
  #listener: Listener | undefined;
  #current: Generation | undefined;
  #next: Generation | undefined;
  #state: Promise<FrontState> | undefined;
  #draining = false;

  /** `config` is that of the start. */
  constructor(config: Config, telemetry: Telemetry, inflight: Int32Array, scrape: Scrape, countRates: Count) {
    this.#replyHeaders = replyHeaders(config);
    this.#countRates = countRates;
    this.#log = telemetry.log;
    this.#telemetry = telemetry;
    this.#scrape = config.admin ? undefined : scrape;
    this.#inflight = inflight;
  }

  async listen(transport: Transport, address: Address): Promise<Address> {
    this.#listener = await transport.listen(address, (exchange) => {
      try {
        this.#route(exchange);
      } catch (error) {
        this.#log.error(error, "A request failed inside the router");
        INTERNAL.send(exchange);
      }
    });
    return this.#listener.address;
  }

  async prepare(deployment: Deployment, planner: Planner): Promise<readonly string[]> {
    this.#state ??= openFrontState(deployment.config, this.#inflight.subarray(1), this.#log);
    const additions = await loadAdditions(deployment.config, this.#log).catch(async (error: unknown) => {
      // Hooks may fail on this thread alone, and then no generation would end the planner's threads.
      await planner.close();
      throw error;
    });
    const next = new Generation(deployment, planner, this.#telemetry, await this.#state, this.#countRates, additions);
    if (this.#draining) {
      this.#retire(next);
      return [];
    }
    this.#retire(this.#next);
    this.#next = next;
    this.#telemetry.meter.mostNames = deployment.config.metrics.operations;
    this.#log.level = deployment.config.log.level;
    const warnings = await planTrusted(next.graph, deployment);
    await next.graph.warm(deployment.expected ?? this.mostUsed());
    return warnings;
  }

  mostUsed(): PlanJob[] {
    return this.#current?.graph.mostUsed() ?? [];
  }

  async read(): Promise<Reading[]> {
    return [...this.#telemetry.meter.read(), ...(this.#current?.read() ?? [])];
  }

  async swap(): Promise<void> {
    const previous = this.#current;
    this.#current = this.#next;
    if (this.#current) this.#replyHeaders = this.#current.replyHeaders;
    this.#next = undefined;
    this.#retire(previous);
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
    (await this.#state)?.close();
    await this.#telemetry.close();
  }

  #retire(generation: Generation | undefined): void {
    if (!generation) return;
    const retired = generation
      .retire()
      .catch((error: unknown) => this.#log.error(error, "An old graph failed to close"))
      .finally(() => this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }

  /** Answers all that is not GraphQL. */
  monitor(exchange: Exchange, scrape: Scrape | undefined): void {
    monitor(exchange, this.#current ? undefined : this.#unready(), scrape, this.#log);
  }

  #route(exchange: Exchange): void {
    const { path } = exchange;
    if (path !== "/graphql" && path !== "/graphql/") this.monitor(exchange, this.#scrape);
    else this.#admit(exchange);
  }

  #unready(): Rejection {
    return this.#draining ? SHUTTING_DOWN : NOT_READY;
  }

  #refuse(exchange: Exchange, rejection: Rejection): void {
    const trace = this.#telemetry.startTrace?.(exchange);
    rejection.send(exchange);
    this.#count(exchange.status, trace);
  }

  #count(status: number, trace: Trace | undefined): void {
    this.#telemetry.meter.countRequest(status);
    trace?.spans?.end(status);
  }

  /** A request has its place from its head to the last byte of its reply, so that slow clients are bounded too. */
  #admit(exchange: Exchange): void {
    const { add, cors } = this.#replyHeaders;
    let client: Client | undefined;
    add?.(exchange, () => client);
    if (cors?.answersPreflight(exchange)) return;
    const generation = this.#current;
    if (!generation) return void this.#refuse(exchange, this.#unready());
    const inflight = this.#inflight;
    if (Atomics.add(inflight, 0, 1) >= generation.inflight) {
      Atomics.sub(inflight, 0, 1);
      this.#refuse(exchange, generation.overloaded);
      return;
    }
    const trace = this.#telemetry.startTrace?.(exchange);
    generation.enter();
    exchange.onEnd = (delivered) => {
      if (!delivered) client?.leave();
      Atomics.sub(inflight, 0, 1);
      this.#count(delivered ? exchange.status : CLIENT_LEFT, trace);
      generation.leave();
    };
    client = generation.endpoint.handle(exchange, trace);
  }
}
