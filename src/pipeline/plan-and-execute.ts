/** The end of the pipeline: finds an operation's plan, checks the request against it, and runs it on the locations. */
import { amended } from "../base/amended.ts";
import { invalidOperation, RequestError, requestError } from "../base/errors.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import type { Result } from "../contracts/result.ts";
import type { Send, Subscribe } from "../contracts/send.ts";
import type { Source } from "../contracts/source.ts";
import { execute } from "../execute/execute.ts";
import type { PreparedPlan } from "../execute/prepare.ts";
import { graphqlSource } from "../location/graphql/source.ts";
import { endingInError, internalError, type ReportBug } from "./internal-errors.ts";
import {
  type Execute,
  type FindPlan,
  type LocationInfo,
  type PlanOrError,
  type RunOperation,
  type RunPlanned,
  type Stage,
  wrapped,
} from "./stage.ts";
import { strayFile } from "./stray-files.ts";

export interface PipelineLocation extends LocationInfo {
  readonly send: Send;
  readonly subscribe?: Subscribe | undefined;
  /** Stands for how its subscriptions reach it. */
  readonly reach?: string | undefined;
  readonly uploads?: boolean | undefined;
  /** Makes its Source, if it is no GraphQL service. */
  readonly source?: ((send: Send) => Source) | undefined;
}

export interface PipelineCore {
  /** Access rules are applied here: a client's scopes choose a variant of the plan that lacks what it may not read. */
  readonly findPlan: FindPlan;
  readonly locations: readonly PipelineLocation[];
  /** The router's own location, which answers `__schema` and `__type`. */
  readonly introspection: PipelineLocation;
  readonly reportBug: ReportBug;
}

const NO_VARIABLES = new Map();
const NEEDS_STREAM = invalidOperation(
  "SUBSCRIPTION_NEEDS_STREAM",
  "A subscription has many replies. Send it over a WebSocket, or with the header accept: text/event-stream.",
);
const MUTATION_OVER_GET = requestError(405, "MUTATION_OVER_GET", "A mutation cannot be sent with GET. Use POST.", [
  "allow",
  "POST",
]);

export function planAndExecute(stages: readonly Stage[], core: PipelineCore): RunOperation {
  const { locations, reportBug } = core;
  const findPlan = wrapped(stages, core.findPlan, (stage, next) => stage.planning?.(next));
  const run = wrapped(stages, executeSafely(reportBug), (stage, next) => stage.execution?.(next));
  const sourceOf = sourcesOf(stages, core);
  const takingFiles = locations.filter(({ uploads }) => uploads).map(({ name }) => name);

  const planned = wrapped<RunPlanned>(stages, withGrants, (stage, next) => stage.planned?.(next));

  function withPlan(context: OperationContext, plan: PlanOrError): Result | Promise<Result> {
    if (plan instanceof RequestError) return plan;
    context.plan = plan;
    return planned(context, plan);
  }

  function withGrants(context: OperationContext, plan: PreparedPlan): Result | Promise<Result> {
    if (!context.policies && !context.labels) return checkAndRun(context, plan);
    return new Promise<PlanOrError>((resolve) => resolve(findPlan(context)))
      .then((granted) => (granted instanceof RequestError ? granted : checkAndRun(context, granted)))
      .catch((error) => internalError(error, context, reportBug));
  }

  function checkAndRun(context: OperationContext, plan: PreparedPlan): Result | Promise<Result> {
    const { capabilities, request } = context;
    // What plugins have granted may have given it another plan.
    context.plan = plan;
    if (plan.operation === "subscription" && !capabilities.subscriptions) return NEEDS_STREAM;
    if (plan.mutates && !capabilities.mutations) return MUTATION_OVER_GET;
    const variables = plan.coerce(context.variables ?? NO_VARIABLES, context.literals);
    if (variables instanceof RequestError) return variables;
    const refusal =
      plan.checkCost?.(context) ?? (request.files && strayFile(plan, variables, request.files, takingFiles));
    return refusal ?? run({ context, plan, variables, sourceOf });
  }

  return (context) => {
    try {
      const found = findPlan(context);
      if (!(found instanceof Promise)) return Promise.resolve(withPlan(context, found));
      return found.then((plan) => withPlan(context, plan)).catch((error) => internalError(error, context, reportBug));
    } catch (error) {
      return Promise.resolve(internalError(error, context, reportBug));
    }
  };
}

function executeSafely(reportBug: ReportBug): Execute {
  return (execution) => {
    const failed = (error: unknown): RequestError => internalError(error, execution.context, reportBug);
    return execute(execution).then((result) => {
      const { rest, events } = result;
      if (rest) return amended(result, { rest: endingInError(rest, "parts", failed) });
      return events ? amended(result, { events: endingInError(events, "events", failed) }) : result;
    }, failed);
  };
}

function sourcesOf(stages: readonly Stage[], { locations, introspection }: PipelineCore): (location: string) => Source {
  const sources = new Map<string, Source>();
  const add = (location: PipelineLocation, source: Source): void =>
    void sources.set(
      location.name,
      wrapped(stages, source, (stage, next) => stage.source?.(next, location)),
    );
  for (const location of locations) {
    const send = wrapped(stages, location.send, (stage, next) => stage.send?.(next, location));
    const subscribe =
      location.subscribe && wrapped(stages, location.subscribe, (stage, next) => stage.subscribe?.(next, location));
    add(location, location.source?.(send) ?? graphqlSource(send, subscribe));
  }
  // No service is behind it, so the stages' `send` has nothing to see.
  add(introspection, graphqlSource(introspection.send));
  return (name) => {
    const source = sources.get(name);
    if (!source) throw new Error(`The router was given no way to reach the location "${name}".`);
    return source;
  };
}
