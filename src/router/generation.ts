/** One deployment as a front runs it: a graph with its own caches and connections, until its last request has ended. */

import type { Planner } from "../contracts/planner.ts";
import type { FrontState } from "../daemon/front-state.ts";
import { gateFor } from "../features/auth/gates.ts";
import type { Count } from "../features/limits/rate-limits.ts";
import { Streams } from "../features/limits/streams.ts";
import { ObservedOperation } from "../features/telemetry/operations.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import { idOf } from "../features/telemetry/trace.ts";
import { Graph, type GraphOptions } from "../pipeline/graph.ts";
import type { Executor } from "../pipeline/run.ts";
import { Endpoint, type EndpointSettings } from "../transport/http/endpoint.ts";
import { overloaded, type Rejection } from "../transport/http/rejection.ts";
import { type ReplyHeaders, replyHeaders } from "../transport/http/reply-headers.ts";
import type { Additions } from "./additions.ts";
import type { Deployment } from "./deployment.ts";
import { type ObservedLocation, observedLocation } from "./observed-location.ts";

export class Generation {
  readonly graph: Graph;
  readonly replyHeaders: ReplyHeaders;
  readonly endpoint: Pick<Endpoint, "handle" | "close">;
  readonly inflight: number;
  readonly overloaded: Rejection;
  readonly #connections: readonly ObservedLocation[];
  #requests = 0;
  #onIdle: (() => void) | undefined;

  constructor(
    deployment: Deployment,
    planner: Planner,
    telemetry: Telemetry,
    state: FrontState,
    count: Count,
    { hooked, explorer }: Additions,
  ) {
    const { config, supergraph, locations, trusted } = deployment;
    const { limits, persisted } = config;
    const { log, meter } = telemetry;
    const connections = locations.map((settings) => observedLocation(settings, telemetry));
    const operationLog = config.log.operations ? log : undefined;
    this.#connections = connections;
    const uploads = locations.filter((location) => location.uploads).map(({ name }) => name);
    const graph = {
      supergraph,
      locations: Object.fromEntries(connections.map(({ name, send }) => [name, hooked?.send(name, send) ?? send])),
      subscriptions: Object.fromEntries(
        connections.map(({ name, subscribe }) => [name, hooked?.subscribe(name, subscribe) ?? subscribe]),
      ),
      uploads,
      planner,
      cacheSize: config.cache.size,
      replySize: limits.replySize,
      onError: (err, client) =>
        log.error({ err, trace_id: idOf(client?.trace) }, "An operation failed inside the router"),
      observe: ({ client }) => new ObservedOperation(meter, client.trace, operationLog),
    } satisfies GraphOptions;
    this.graph = new Graph(graph);
    this.replyHeaders = replyHeaders(config, locations);
    const { cors } = this.replyHeaders;
    const settings: EndpointSettings = {
      bodySize: limits.bodySize,
      gate: gateFor(deployment, count, log, hooked?.headers),
      batch: limits.batch,
      compression: config.compression,
      uploads: uploads.length > 0,
      documents: { trusted, only: persisted.only, automatic: persisted.automatic ? state.documents : undefined },
      streams: new Streams(limits.subscriptions, state.streams),
      websocket: { ...config.websocket, trust: (origin) => cors?.trustIn(origin) ?? "none" },
      startTrace: telemetry.startTrace,
    };
    const endpointOf = (executor: Executor): Endpoint => new Endpoint(hooked?.executor(executor) ?? executor, settings);
    const endpoint = endpointOf(this.graph);
    this.endpoint = explorer?.withExplorer(endpoint, { graph, endpointOf, query: config.explorer.query }) ?? endpoint;
    this.inflight = limits.inflight;
    this.overloaded = overloaded(limits.inflight);
  }

  read(): Reading[] {
    return this.#connections.flatMap((connection) => connection.read());
  }

  enter(): void {
    this.#requests++;
  }

  leave(): void {
    if (--this.#requests === 0) this.#onIdle?.();
  }

  /** Closes it once its requests have ended, and its subscriptions at once. No other may enter. */
  async retire(): Promise<void> {
    await this.endpoint.close();
    if (this.#requests > 0) {
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve;
      });
    }
    await Promise.all([this.graph.close(), ...this.#connections.map((connection) => connection.close())]);
  }
}
