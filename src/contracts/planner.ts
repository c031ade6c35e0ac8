import type { Job } from "../plan/jobs.ts";
import type { Cancellation, OperationContext } from "./operation-context.ts";

/** Planning as a service: in this thread, in a pool of workers, or behind a cache. */
export interface Planner {
  /**
   * Rejects only for a bug. A plan job gives the JSON of a `PlanResult`, and an introspection job that of a GraphQL reply.
   * `context` is that of the first operation that needs the plan, and has no bearing on it. Once `clients` is
   * cancelled, the job may be refused.
   */
  run(job: Job, context?: OperationContext, clients?: Cancellation): Promise<string>;
  close(): Promise<void>;
}
