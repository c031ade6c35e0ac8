/** A pipeline with no stages, over locations that are functions. */
import {
  ClientRequest,
  ONE_RESULT,
  OperationContext,
  type OperationParameters,
} from "../../src/contracts/operation-context.ts";
import type { Planner } from "../../src/contracts/planner.ts";
import type { Result } from "../../src/contracts/result.ts";
import type { Send, Subscribe } from "../../src/contracts/send.ts";
import { Pipeline } from "../../src/pipeline/pipeline.ts";
import { introspector } from "../../src/pipeline/plans/introspector.ts";
import { PlanCache } from "../../src/pipeline/plans/plan-cache.ts";
import type { PlanLimits } from "../../src/plan/jobs.ts";
import { LocalPlanner } from "../../src/plan/local-planner.ts";
import { loadSupergraph } from "../../src/supergraph/file/load.ts";

interface Options {
  readonly supergraph: string;
  readonly locations: Readonly<Record<string, Send>>;
  readonly subscriptions?: Readonly<Record<string, Subscribe>>;
  readonly planner?: Planner;
  readonly limits?: PlanLimits;
  readonly cacheSize?: number;
  readonly replySize?: number;
  readonly onError?: (error: unknown) => void;
}

export interface TestRequest extends OperationParameters {
  readonly profile?: string;
  readonly scopes?: readonly string[];
  readonly policies?: readonly string[];
  readonly parts?: boolean;
  readonly subscriptions?: boolean;
}

export class BarePipeline {
  readonly plans: PlanCache;
  readonly #pipeline: Pipeline;

  constructor({ supergraph, locations, subscriptions = {}, limits, onError, planner: given, ...sizes }: Options) {
    const planner = given ?? new LocalPlanner(loadSupergraph(supergraph), limits);
    this.plans = new PlanCache(planner, sizes);
    this.#pipeline = new Pipeline([], {
      findPlan: (context) => this.plans.find(context),
      locations: Object.entries(locations).map(([name, send]) => ({ name, send, subscribe: subscriptions[name] })),
      introspection: introspector(planner),
      reportBug: (error) => void onError?.(error),
    });
  }

  execute({
    profile,
    scopes,
    policies,
    parts = false,
    subscriptions = false,
    ...parameters
  }: TestRequest): Promise<Result> {
    const request = new ClientRequest("call", { profile, scopes });
    const context = new OperationContext(request, parameters, { ...ONE_RESULT, parts, subscriptions });
    context.policies = policies;
    return this.#pipeline.execute(context);
  }
}
