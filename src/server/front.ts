/** One thread's share of the port: routes requests, admits them, and swaps one generation for the next. */
import type { Client } from "../location/client.ts";
import type { PlanJob, Planner } from "../plan/planner.ts";
import type { Log } from "../telemetry/log.ts";
import type { Deployment } from "./deployment.ts";
import { Generation } from "./generation.ts";
import { INTERNAL, NOT_FOUND, NOT_READY, SHUTTING_DOWN } from "./rejection.ts";
import type { Address, Exchange, Listener, Transport } from "./transport.ts";

/** What the daemon asks of a front, on whichever thread it runs. */
export interface FrontControl {
  /** Builds the next generation and warms it, while the present one serves. It closes `planner` when it is done with it. */
  prepare(deployment: Deployment, planner: Planner): Promise<void>;
  /** Gives new requests to the generation that was prepared. */
  swap(): Promise<void>;
  /** Refuses new requests, and resolves when those under way have ended. */
  drain(): Promise<void>;
  /** Closes the port and every connection. */
  close(): Promise<void>;
}

const TEXT_HEADERS = ["content-type", "text/plain; charset=utf-8", "cache-control", "no-store"];
const OK = Buffer.from("ok\n");

export class Front implements FrontControl {
  readonly #log: Log;
  /** How many requests are under way in the whole process. All fronts share its memory. */
  readonly #inflight: Int32Array;
  readonly #retiring = new Set<Promise<void>>();
  #listener: Listener | undefined;
  #current: Generation | undefined;
  #next: Generation | undefined;
  #draining = false;

  constructor(log: Log, inflight: Int32Array) {
    this.#log = log;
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

  async prepare(deployment: Deployment, planner: Planner): Promise<void> {
    this.#retire(this.#next);
    this.#next = new Generation(deployment, planner, this.#log);
    this.#log.level = deployment.config.log.level;
    await this.#next.graph.warm(deployment.expected ?? this.mostUsed());
  }

  mostUsed(): PlanJob[] {
    return this.#current?.graph.mostUsed() ?? [];
  }

  async swap(): Promise<void> {
    const previous = this.#current;
    this.#current = this.#next;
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
  }

  #retire(generation: Generation | undefined): void {
    if (!generation) return;
    const retired = generation
      .retire()
      .catch((error: unknown) => this.#log.error(error, "An old graph failed to close"))
      .finally(() => this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }

  #route(exchange: Exchange): void {
    const { path } = exchange;
    const generation = this.#current;
    if (path === "/graphql" || path === "/graphql/") {
      if (generation) this.#admit(exchange, generation);
      else this.#refuse(exchange);
    } else if (path === "/healthz") exchange.reply(200, TEXT_HEADERS, OK);
    else if (path !== "/readyz") NOT_FOUND.send(exchange);
    else if (generation) exchange.reply(200, TEXT_HEADERS, OK);
    else this.#refuse(exchange);
  }

  #refuse(exchange: Exchange): void {
    (this.#draining ? SHUTTING_DOWN : NOT_READY).send(exchange);
  }

  /** A request has its place from its head to the last byte of its reply, so that slow clients are bounded too. */
  #admit(exchange: Exchange, generation: Generation): void {
    const inflight = this.#inflight;
    if (Atomics.add(inflight, 0, 1) >= generation.inflight) {
      Atomics.sub(inflight, 0, 1);
      generation.overloaded.send(exchange);
      return;
    }
    let client: Client | undefined;
    generation.enter();
    exchange.onEnd = (delivered) => {
      if (!delivered) client?.leave();
      Atomics.sub(inflight, 0, 1);
      generation.leave();
    };
    client = generation.endpoint.handle(exchange);
  }
}
