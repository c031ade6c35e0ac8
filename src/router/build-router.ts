/** Puts a router together. The daemon does so on each front for each reload, and the library once. */

import { isDeepStrictEqual } from "node:util";
import { replyRulesOf } from "../config/reply-rules.ts";
import { choosesProfiles } from "../config/visibility.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import type { NamedPlugin } from "../contracts/plugin.ts";
import { forwardedHeaders } from "../features/auth/client-headers.ts";
import { tokens } from "../features/auth/tokens.ts";
import { visibilityProfiles } from "../features/auth/visibility-profiles.ts";
import { explain } from "../features/explorer/explain.ts";
import { explorerPages } from "../features/explorer/pages.ts";
import { capacity, type PlacesTaken } from "../features/limits/capacity.ts";
import { deadline } from "../features/limits/deadline.ts";
import { memoryLimit } from "../features/limits/memory.ts";
import { type Count, rateLimits } from "../features/limits/rate-limits.ts";
import { replyStages } from "../features/location-replies/reply-stages.ts";
import type { AutomaticDocuments } from "../features/persisted-documents/automatic-documents.ts";
import { findDocument } from "../features/persisted-documents/documents.ts";
import { pluginStages } from "../features/plugins/plugin-stages.ts";
import { observeFetches } from "../features/telemetry/observe-fetches.ts";
import { observeOperations } from "../features/telemetry/observe-operations.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import { idsOf } from "../features/telemetry/trace-context.ts";
import type { UsageLedger } from "../features/usage/ledger.ts";
import { passageOf } from "../location/headers.ts";
import { refuseMalformed, refuseOnArrival } from "../pipeline/early-refusals.ts";
import type { ReportBug } from "../pipeline/internal-errors.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { introspector } from "../pipeline/plans/introspector.ts";
import { PlanCache } from "../pipeline/plans/plan-cache.ts";
import type { Stage } from "../pipeline/stage.ts";
import { Endpoint } from "../transport/http/endpoint.ts";
import { ReplyHeaders } from "../transport/http/reply-headers.ts";
import type { Deployment } from "./deployment.ts";
import { connectLocal, connectRemote, type LocalLocation } from "./locations.ts";
import type { OptionalFeatures } from "./optional-features.ts";
import type { Invalidations, ResponseHost } from "./response-cache.ts";
import { connectRest } from "./rest-location.ts";

/** What the daemon or the library gives a router. All but the planner and the plugins outlives it. */
export interface RouterHost extends OptionalFeatures {
  /** The router closes it. */
  readonly planner: Planner;
  readonly plugins: readonly NamedPlugin[];
  readonly telemetry: Telemetry;
  readonly placesTaken: PlacesTaken;
  readonly countRates: Count;
  readonly documents: AutomaticDocuments;
  readonly usage: UsageLedger;
  /** Set where `responseCache` is. */
  readonly responses?: ResponseHost | undefined;
  readonly localLocations?: readonly LocalLocation[];
  /** Hears of bugs, and of what plugins throw, in place of the log. */
  readonly reportBug?: ReportBug;
  /** A stage of the host's own, which sees each request begin, and the router finish. */
  readonly stage?: Stage;
}

/** One deployment at work, with its own plans and connections. */
export interface RouterInstance {
  readonly pipeline: Pipeline;
  readonly endpoint: Endpoint;
  readonly plans: PlanCache;
  readonly replyHeaders: ReplyHeaders;
  readonly invalidations: Invalidations | undefined;
  /** Its share of the metrics. */
  read(): Reading[];
  /** The settings by which its subscriptions and WebSockets were let in, and which no renewal would check again. */
  readonly admission: unknown;
  /**
   * Hands its subscriptions to the successor or ends them, and closes it when its requests have ended. No other request
   * may begin.
   */
  close(successor?: RouterInstance): Promise<void>;
}

export function buildRouter(deployment: Deployment, host: RouterHost): RouterInstance {
  const { config } = deployment;
  const { limits, explorer } = config;
  const { planner, telemetry, caching, responses, localLocations = [] } = host;
  const plans = new PlanCache(planner, { cacheSize: config.cache.size, replySize: limits.replySize });
  const locations = [
    ...deployment.locations.map((settings) =>
      settings.rest ? connectRest(settings, settings.rest, telemetry) : connectRemote(settings, telemetry),
    ),
    ...localLocations.map((location) => connectLocal(location, telemetry)),
  ];
  const pipeline = new Pipeline(stagesOf(deployment, host), {
    findPlan: (context) => plans.find(context),
    locations,
    introspection: introspector(planner),
    reportBug: reporter(host, "An operation failed inside the router"),
  });
  const replyHeaders = new ReplyHeaders(
    config,
    deployment.locations.some(({ returnHeaders }) => returnHeaders?.length),
  );
  const endpoint = new Endpoint(pipeline, {
    bodySize: limits.bodySize,
    batch: limits.batch,
    compression: config.compression,
    uploads: locations.some(({ uploads }) => uploads),
    replyHeaders,
    connectionParams: config.websocket.connectionParams,
    pages: explorer.enabled ? explorerPages(explorer.query) : undefined,
  });
  const admission = [config.cors, config.websocket, limits.bodySize, limits.subscriptions];
  return {
    pipeline,
    endpoint,
    plans,
    replyHeaders,
    invalidations: responses && caching?.invalidationsOf(deployment, responses, telemetry.log),
    read: () => [
      ...locations.flatMap((location) => location.read?.() ?? []),
      ...((responses && caching?.readResponseStore(responses.store)) ?? []),
    ],
    admission,
    async close(successor) {
      await pipeline.close(isDeepStrictEqual(successor?.admission, admission) ? successor?.pipeline : undefined);
      // A subscription that goes on may still refer to this instance.
      plans.clear();
      await Promise.all([planner.close(), ...locations.map((location) => location.close?.())]);
    },
  };
}

/** Every operation passes these in order, whatever its transport, and is then planned and executed. */
function stagesOf(deployment: Deployment, host: RouterHost): Stage[] {
  const { config, locations, profiles, trusted, tokens: jwt } = deployment;
  const { limits, visibility, persisted } = config;
  const { telemetry, caching, recording, shadowing } = host;
  const { log, meter } = telemetry;
  const forwarded = new Set(
    locations.flatMap(({ forwardHeaders, rest }) => [
      ...forwardHeaders.map((rule) => passageOf(rule).from),
      ...(rest?.clientHeaders ?? []),
    ]),
  );
  const claims = new Set(locations.flatMap(({ claimHeaders = {} }) => Object.values(claimHeaders)));
  const plugins = pluginStages(host.plugins, {
    log,
    failed(error, context, where) {
      meter.counter("serger_hook_failures_total", where).value++;
      reporter(host, "A hook failed", where)(error, context);
    },
  });
  const stages = [
    observeOperations(telemetry, config.log.operations),
    shadowing?.shadowStage(deployment, telemetry, host.placesTaken),
    caching?.clientHeaderStage(deployment, host.plugins),
    capacity(limits, host.placesTaken),
    limits.deadline !== undefined && deadline(limits.deadline, meter.counter("serger_deadlines_exceeded_total")),
    host.stage,
    plugins.refusals,
    refuseOnArrival,
    memoryLimit(host.placesTaken, limits.memory),
    forwarded.size > 0 && forwardedHeaders([...forwarded]),
    jwt && tokens(jwt, [...claims], (cause) => log.warn({ cause }, "The keys at jwt.jwks cannot be fetched")),
    (choosesProfiles(config) || visibility.default !== undefined) && visibilityProfiles(visibility, profiles),
    refuseMalformed,
    config.rateLimits.length > 0 &&
      rateLimits(config.rateLimits, host.countRates, (err) => log.error({ err }, "A request could not be counted")),
    findDocument({ trusted, only: persisted.only, automatic: persisted.automatic ? host.documents : undefined }),
    ...replyStages(replyRulesOf(config, [...locations, ...(host.localLocations ?? [])]), (fields, context) =>
      log.error({ ...fields, ...idsOf(context) }, `The errors of the location "${fields.location}" were masked`),
    ),
    ...plugins.hooks,
    config.explorer.enabled &&
      explain(
        host.planner,
        limits.replySize,
        [...locations, ...(host.localLocations ?? [])].map(({ name }) => name),
      ),
    caching?.sourceStage(deployment, host.responses?.store, reporter(host, "A renewal failed")),
    recording?.recordingStage(config, telemetry, host.usage),
    recording?.hiveStage(config, telemetry),
    observeFetches(telemetry),
  ];
  return stages.filter((stage) => stage !== undefined && stage !== false);
}

function reporter({ reportBug, telemetry }: RouterHost, message: string, fields: object = {}): ReportBug {
  const logged = (err: unknown, context: OperationContext): undefined =>
    void telemetry.log.error({ err, ...fields, ...idsOf(context) }, message);
  return reportBug ?? logged;
}
