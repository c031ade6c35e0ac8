/**
 * A stage is one feature's place on an operation's way. Each member but `begin`, `close` and `finish` wraps a function in another
 * of the same type. That is done once, when the pipeline is built, so a stage that is off, or a member that it leaves out,
 * costs a request nothing. The first stage of the list is the outermost.
 */
import type { RequestError } from "../base/errors.ts";
import type { ClientRequest, OperationContext, RequestHead } from "../contracts/operation-context.ts";
import type { Result } from "../contracts/result.ts";
import type { Send, Subscribe } from "../contracts/send.ts";
import type { Source } from "../contracts/source.ts";
import type { PreparedPlan } from "../execute/prepare.ts";
import type { Execution } from "../execute/run.ts";

/** Never rejects, and never throws. */
export type RunOperation = (context: OperationContext) => Promise<Result>;

/** Gives no promise where the answer was in the cache. */
export type FindPlan = (context: OperationContext) => PlanOrError | Promise<PlanOrError>;
export type PlanOrError = PreparedPlan | RequestError;

/** What follows the first look-up of the plan. It looks again if the context has been granted policies or labels. */
export type RunPlanned = (context: OperationContext, plan: PreparedPlan) => Result | Promise<Result>;

/** Never rejects, and never throws. */
export type Execute = (execution: Execution) => Promise<Result>;

export interface LocationInfo {
  readonly name: string;
  /** A location in this process has none. */
  readonly url?: string | undefined;
  readonly subscriptionUrl?: string | undefined;
}

export interface Stage {
  /** The client's headers that it reads from `request.credentials`, by lower-case name or pattern. No other is there. */
  readonly headers?: readonly string[];
  readonly readsAddress?: boolean;
  /** Whether `operation` also judges a WebSocket's credentials, once, before the socket may send operations. */
  readonly checksSockets?: boolean;

  /** A request has arrived, and its body has not been read. */
  begin?(request: ClientRequest, head: RequestHead): void;
  /** Around all the rest. */
  operation?(next: RunOperation): RunOperation;
  /** Around finding the plan. */
  planning?(next: FindPlan): FindPlan;
  /** Once the operation is known to be valid, and before its variant is settled. */
  planned?(next: RunPlanned): RunPlanned;
  /** Around running the plan, once the variables have been checked. */
  execution?(next: Execute): Execute;
  /** Around asking a location for entities. */
  source?(next: Source, location: LocationInfo): Source;
  /** Around each exchange with a GraphQL service. */
  send?(next: Send, location: LocationInfo): Send;
  subscribe?(next: Subscribe, location: LocationInfo): Subscribe;
  /** Ends what would otherwise stay open. */
  close?(): Promise<void>;
  /** Follows `close`, once the last request has ended. */
  finish?(): Promise<void>;
}

/** Wraps `inner` in each stage that has a wrapper for it. */
export function wrapped<Inner>(
  stages: readonly Stage[],
  inner: Inner,
  wrap: (stage: Stage, next: Inner) => Inner | undefined,
): Inner {
  return stages.reduceRight((next, stage) => wrap(stage, next) ?? next, inner);
}

/** For a stage that refuses the request as a whole, with every operation of an array. */
export function refuseRequest({ request }: OperationContext, refusal: RequestError): Promise<Result> {
  request.refusal = refusal;
  return Promise.resolve(refusal);
}
