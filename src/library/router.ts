/** `createRouter`: the router that the daemon runs, hosted in the caller's process. */
import { ConfigError } from "../base/config-error.ts";
import { SHUTTING_DOWN } from "../base/errors.ts";
import type { Log } from "../base/log.ts";
import { fromBody, type PlainResult } from "../base/plain-values.ts";
import type { SharedStore } from "../base/shared-store.ts";
import type { Config } from "../config/config.ts";
import { planLimitsOf } from "../config/plan-limits.ts";
import { sendError } from "../contracts/exchange.ts";
import { CLIENT_LEFT, type ClientRequest } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import { noPlacesTaken } from "../features/limits/capacity.ts";
import { lazyCounter } from "../features/limits/lazy-counter.ts";
import { AutomaticDocuments } from "../features/persisted-documents/automatic-documents.ts";
import { RunningPlugins, untilStarted } from "../features/plugins/lifecycle.ts";
import { INVALIDATION_PATH } from "../features/response-cache/invalidation-path.ts";
import { startHostTrace } from "../features/telemetry/host-tracing.ts";
import { createLog } from "../features/telemetry/log.ts";
import { Meter } from "../features/telemetry/meter.ts";
import { printMetrics } from "../features/telemetry/prometheus.ts";
import { UsageLedger } from "../features/usage/ledger.ts";
import { executing, inProcess } from "../location/in-process.ts";
import { replicaPlans } from "../pipeline/plans/replica-plans.ts";
import { LocalPlanner } from "../plan/local-planner.ts";
import { planOperation } from "../plan/plan-operation.ts";
import { printPlan } from "../plan/print.ts";
import { buildRouter } from "../router/build-router.ts";
import { type Deployment, deploymentOf } from "../router/deployment.ts";
import { grantWarnings } from "../router/grant-warnings.ts";
import type { LocalLocation } from "../router/locations.ts";
import { openStore } from "../router/open-store.ts";
import { readPlaces } from "../router/read-places.ts";
import * as caching from "../router/response-cache.ts";
import * as shadowing from "../router/shadow.ts";
import { underConfig } from "../router/supergraphs/supergraph.ts";
import * as recording from "../router/usage.ts";
import type { Supergraph } from "../supergraph/model.ts";
import { respond } from "../transport/servers/fetch.ts";
import type { Router, RouterOptions } from "./api.ts";
import { Calls, scopeList, textOf } from "./calls.ts";
import { configOf } from "./options.ts";
import { RouterRequests } from "./router-request.ts";
import { isSchema } from "./schema-sdl.ts";
import { storedPlans } from "./stored-plans.ts";
import { modelOf } from "./supergraph.ts";

const NO_LOG: Log = { info() {}, warn() {}, error() {} };

/** Throws a TypeError for options that cannot be used. Its functions need no `this`. */
export function createRouter<Context = unknown>(options: RouterOptions<Context>): Router<Context> {
  const requests = new RouterRequests(options);
  const { model, deployment, localLocations } = deploy(options, requests);
  const { config } = deployment;
  const log = options.logger ?? (options.log ? createLog(config.log) : NO_LOG);
  for (const warning of deployment.warnings) log.warn({}, warning);
  const meter = new Meter();
  meter.mostNames = config.metrics.operations;
  meter.clients.most = config.metrics.clients;
  const store = openStore(config, log);
  const responses = caching.openResponseStore(config, log);
  const placesTaken = noPlacesTaken();
  /** Closing cancels them, where the daemon would wait. */
  const underWay = new Set<ClientRequest>();
  const plugins = (options.plugins ?? []).map((hooks, index) => ({ name: `plugins[${index}]`, hooks }));
  for (const warning of grantWarnings(deployment, plugins)) log.warn({}, warning);
  const running = new RunningPlugins(log);
  const starting = running.use(plugins);

  const instance = buildRouter(deployment, {
    planner: plannerOf(model, deployment, store, options, requests),
    caching,
    recording,
    shadowing,
    plugins,
    telemetry: { log, meter, startTrace: startHostTrace },
    placesTaken,
    countRates: lazyCounter(store),
    documents: new AutomaticDocuments(config.persisted.size, { store }),
    responses: responses && { store: responses, forgetOnAllFronts: (invalidation) => responses.forget(invalidation) },
    usage: new UsageLedger(),
    localLocations,
    reportBug: requests.report,
    stage: {
      ...(plugins.some(({ hooks }) => hooks.onStart) && untilStarted(starting, requests.report)),
      finish: () =>
        starting.then(
          () => running.release(plugins),
          () => {},
        ),
      begin(request) {
        underWay.add(request);
        request.onEnd(() => underWay.delete(request));
      },
    },
  });
  const calls = new Calls(instance.pipeline);

  return {
    execute: (operation) => calls.execute(operation),

    subscribe: (operation) => calls.subscribe(operation),

    plan({ query, operationName, variables, profile }) {
      const given = { operationName: operationName ?? undefined, variables: variables ?? undefined, profile };
      const result = planOperation(model, { query: textOf(query), ...given }, config.limits);
      return "plan" in result ? { plan: printPlan(result.plan) } : result;
    },

    fetch: (request, { context, profile, scopes, address } = {}) =>
      respond(request, (exchange) => {
        const invalidate = instance.invalidations?.endpoint;
        if (calls.closed) sendError(exchange, SHUTTING_DOWN);
        else if (invalidate && exchange.path.endsWith(INVALIDATION_PATH)) invalidate(exchange);
        else instance.endpoint.handle(exchange, { context, profile, scopes: scopeList(scopes), address });
      }),

    async invalidate(items) {
      if (!instance.invalidations) throw new TypeError("invalidate(): the router was made without responseCache.");
      const count = await instance.invalidations.carryOut(Buffer.from(JSON.stringify(items) ?? ""));
      if (typeof count === "number") return { count };
      const messages = fromBody<PlainResult>(count.body).errors?.map(({ message }) => message) ?? [];
      throw new (count.status === 400 ? TypeError : Error)(`invalidate(): ${messages.join(" ")}`);
    },

    metrics: () => printMetrics([...meter.read(), ...instance.read(), ...readPlaces(placesTaken)], { skipEmpty: true }),

    async close() {
      if (calls.closed) return;
      calls.closed = true;
      for (const request of underWay) {
        request.cancel();
        request.end(CLIENT_LEFT);
      }
      await instance.close();
      await responses?.close();
      await store?.close();
    },
  };
}

function deploy<Context>(
  options: RouterOptions<Context>,
  requests: RouterRequests<Context>,
): { model: Supergraph; deployment: Deployment; localLocations: LocalLocation[] } {
  const given = modelOf(options.supergraph);
  const config = configOf(options, given);
  const localLocations = localLocationsOf(options, requests);
  try {
    const loaded = underConfig(given, options.supergraph.sdl, config);
    const deployment = deploymentOf(
      config,
      loaded,
      localLocations.map(({ name }) => name),
    );
    // The host decides how much work it starts, unless it asks for a bound.
    const limits: Config["limits"] = {
      ...config.limits,
      inflight: options.limits?.inflight === undefined ? Number.POSITIVE_INFINITY : config.limits.inflight,
    };
    return { model: loaded.supergraph, deployment: { ...deployment, config: { ...config, limits } }, localLocations };
  } catch (error) {
    throw error instanceof ConfigError ? new TypeError(error.message) : error;
  }
}

function localLocationsOf<Context>(
  { locations = {} }: RouterOptions<Context>,
  requests: RouterRequests<Context>,
): LocalLocation[] {
  return Object.entries(locations).flatMap(([name, one]) => {
    if (typeof one === "function")
      return {
        name,
        ...inProcess((document, variables, context) => one(document, variables, requests.of(context)), requests.report),
      };
    return isSchema(name, one) ? { name, ...inProcess(executing(one), requests.report) } : [];
  });
}

/** It plans in the calling thread, behind Redis and the caller's own store where there are any. */
function plannerOf<Context>(
  model: Supergraph,
  { supergraph, config }: Deployment,
  store: SharedStore | undefined,
  { planCache }: RouterOptions<Context>,
  requests: RouterRequests<Context>,
): Planner {
  const limits = planLimitsOf(config);
  const local = new LocalPlanner(model, limits);
  const shared = store ? replicaPlans(local, store, [supergraph, limits]) : local;
  return planCache ? storedPlans(shared, planCache, requests, [supergraph, limits]) : shared;
}
