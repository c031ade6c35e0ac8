/** One deployment as a front runs it: a graph with its own caches and connections, until its last request has ended. */
import { type Gate, openGate } from "../access/gate.ts";
import { Graph } from "../graph/graph.ts";
import { connect } from "../location/connect.ts";
import type { Connection } from "../location/http.ts";
import type { Planner } from "../plan/planner.ts";
import type { Log } from "../telemetry/log.ts";
import type { Deployment } from "./deployment.ts";
import { Endpoint } from "./endpoint.ts";
import { overloaded, type Rejection } from "./rejection.ts";

export class Generation {
  readonly graph: Graph;
  readonly gate: Gate;
  readonly endpoint: Endpoint;
  readonly inflight: number;
  readonly overloaded: Rejection;
  readonly #connections: readonly Connection[];
  #requests = 0;
  #onIdle: (() => void) | undefined;

  constructor({ config, supergraph, profiles, locations }: Deployment, planner: Planner, log: Log) {
    const { limits, visibility } = config;
    const connections = locations.map((settings) => {
      const { name } = settings;
      const connection = connect(settings, ({ code, reason, cause }, failures) =>
        log.warn({ location: name, code, cause, failures }, `The location "${name}" ${reason}`),
      );
      return { name, ...connection };
    });
    this.#connections = connections;
    this.graph = new Graph({
      supergraph,
      locations: Object.fromEntries(connections.map(({ name, send }) => [name, send])),
      planner,
      cacheSize: config.cache.size,
      replySize: limits.replySize,
      onError: (error) => log.error(error, "An operation failed inside the router"),
    });
    const headers = [...new Set(locations.flatMap(({ forwardHeaders }) => forwardHeaders))];
    this.gate = openGate({ headers, visibility, profiles });
    this.endpoint = new Endpoint(this.graph, { bodySize: limits.bodySize, gate: this.gate });
    this.inflight = limits.inflight;
    this.overloaded = overloaded(limits.inflight);
  }

  enter(): void {
    this.#requests++;
  }

  leave(): void {
    if (--this.#requests === 0) this.#onIdle?.();
  }

  /** Closes it once its requests have ended. No other may enter. */
  async retire(): Promise<void> {
    if (this.#requests > 0) {
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve;
      });
    }
    await Promise.all([this.graph.close(), ...this.#connections.map((connection) => connection.close())]);
  }
}
