/** A graph in the caller's process, which takes and gives plain values. */
import { type DocumentNode, Kind, print } from "graphql";
import { toBytes } from "../base/bytes.ts";
import { fromBody, type Result, toGraphHeaders, toGraphValues } from "../base/plain-values.ts";
import { Client } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import { runUnshaped } from "../execute/unshaped.ts";
import { openGate } from "../features/auth/gate.ts";
import { withExplorer } from "../features/explorer/explorer.ts";
import { Streams } from "../features/limits/streams.ts";
import { Graph, type GraphOptions } from "../pipeline/graph.ts";
import type { GraphRequest, Outcome } from "../pipeline/request.ts";
import type { Executor } from "../pipeline/run.ts";
import { LocalPlanner } from "../plan/local-planner.ts";
import { planOperation } from "../plan/plan-operation.ts";
import { printPlan } from "../plan/print.ts";
import { Endpoint } from "../transport/http/endpoint.ts";
import { SHUTTING_DOWN } from "../transport/http/rejection.ts";
import { respond } from "../transport/servers/fetch.ts";
import type { Operation, Router, RouterOptions } from "./api.ts";
import { configOf, reachLocations } from "./locations.ts";
import { Requests } from "./requests.ts";
import { storedPlans } from "./stored-plans.ts";
import { modelOf } from "./supergraph.ts";

/** Throws a TypeError for options that cannot be used. Its functions need no `this`. */
export function createRouter<Context = unknown>(options: RouterOptions<Context>): Router<Context> {
  const model = modelOf(options.supergraph);
  const config = configOf(options);
  const { limits, explorer } = config;
  const requests = new Requests(options);
  const reached = reachLocations(model, options, config, requests);
  const { sdl } = options.supergraph;

  const plannerOf = (validation: boolean): Planner => {
    const basis = { ...limits, validation };
    const own = new LocalPlanner(model, basis);
    const local: Planner = {
      run: (job) => own.run(validation || job.kind !== "plan" ? job : { ...job, skipValidation: true }),
      close: () => own.close(),
    };
    return options.planCache ? storedPlans(local, options.planCache, requests, [sdl, basis]) : local;
  };
  const parts = {
    supergraph: sdl,
    locations: Object.fromEntries(reached.map(({ name, send }) => [name, send])),
    subscriptions: Object.fromEntries(reached.map(({ name, subscribe }) => [name, subscribe])),
    planner: plannerOf(true),
    replySize: limits.replySize,
    onError: (error, client) => requests.report(error, client),
  } satisfies GraphOptions;
  const graphs = new Map<string, Graph>();
  const gate = openGate({ headers: reached.flatMap((one) => one.forwardHeaders ?? []), visibility: {}, profiles: [] });
  const clients = new Set<Client>();
  const streams = new Streams(limits.subscriptions);
  let closed = false;

  /** Each way of running has its own graph, so a plan that skipped validation never serves a request that wants it. */
  function graphFor({ validate = true, unshaped = false }: Pick<Operation, "validate" | "unshaped">): Graph {
    const way = `${validate} ${unshaped}`;
    const graph =
      graphs.get(way) ??
      new Graph({
        ...parts,
        planner: validate ? parts.planner : plannerOf(false),
        runPlan: unshaped ? runUnshaped : undefined,
      });
    graphs.set(way, graph);
    return graph;
  }

  function run(graph: Executor, request: GraphRequest, context: Context | undefined): Promise<Outcome> {
    // A caller whose functions read a context gives one.
    requests.add(request, context as Context);
    return graph.execute(request);
  }

  /** `end` must be called. It tells the operation's locations that nobody waits for them any more. */
  function start(operation: Operation<Context>, subscribes: boolean): { outcome: Promise<Outcome>; end(): void } {
    if (closed) throw new Error("The router is closed.");
    const { query, operationName, variables, profile, scopes, headers = {}, signal, context } = operation;
    signal?.throwIfAborted();
    const client = new Client(toGraphHeaders(headers));
    const request: GraphRequest = {
      query: toBytes(textOf(query)),
      operationName: operationName ? toBytes(operationName) : undefined,
      variables: toGraphValues(variables),
      ...{ profile, scopes, subscribes, client },
    };
    const end = (): void => {
      signal?.removeEventListener("abort", end);
      clients.delete(client);
      client.leave();
    };
    signal?.addEventListener("abort", end);
    clients.add(client);
    return { outcome: run(graphFor(operation), request, context), end };
  }

  return {
    async execute<Data>(operation: Operation<Context>) {
      const { outcome, end } = start(operation, false);
      const { body } = await outcome.finally(end);
      operation.signal?.throwIfAborted();
      return fromBody<Result<Data>>(body);
    },

    subscribe<Data>(operation: Operation<Context>) {
      let started: ReturnType<typeof start> | undefined;
      async function* read(): AsyncGenerator<Result<Data>, undefined> {
        started = start(operation, true);
        try {
          const { body, events } = await started.outcome;
          for await (const event of events ?? [{ body }]) yield fromBody(event.body);
        } finally {
          started.end();
        }
      }
      const results = read();
      const iterator: AsyncIterableIterator<Result<Data>> = {
        next: () => results.next(),
        // A generator would not return before the event that it waits for.
        return() {
          started?.end();
          return results.return(undefined);
        },
        [Symbol.asyncIterator]: () => iterator,
      };
      return iterator;
    },

    plan({ query, operationName, variables, profile }) {
      const given = { operationName: operationName ?? undefined, variables: variables ?? undefined, profile };
      const result = planOperation(model, { query: textOf(query), ...given }, limits);
      return "plan" in result ? { plan: printPlan(result.plan) } : result;
    },

    fetch(request, { context, profile, scopes } = {}) {
      const endpointOf = (graph: Executor): Endpoint =>
        new Endpoint(
          { execute: (asked) => run(graph, { ...asked, profile, scopes }, context) },
          { bodySize: limits.bodySize, gate, streams },
        );
      const plain = endpointOf(graphFor({}));
      const endpoint = explorer.enabled
        ? withExplorer(plain, { graph: parts, endpointOf, query: explorer.query })
        : plain;
      return respond(request, (exchange) => {
        if (closed) return void SHUTTING_DOWN.send(exchange);
        const client = endpoint.handle(exchange);
        // A GET may have been refused already.
        if (client && exchange.status === 0) {
          clients.add(client);
          exchange.onEnd = () => clients.delete(client);
        }
        return client;
      });
    },

    async close() {
      if (closed) return;
      closed = true;
      for (const client of clients) client.leave();
      await streams.close();
      await Promise.all(reached.map((location) => location.close?.()));
    },
  };
}

const printed = new WeakMap<DocumentNode, string>();

function textOf(query: string | DocumentNode): string {
  if (typeof query === "string") return query;
  if (query?.kind !== Kind.DOCUMENT) throw new TypeError("The operation's query must be text, or a parsed document.");
  const text = printed.get(query) ?? print(query);
  printed.set(query, text);
  return text;
}
