import type { Job } from "../plan/jobs.ts";
import type { OperationContext } from "./operation-context.ts";

/** Planning as a service: in this thread, in a pool of workers, or behind a cache. */
export interface Planner {
  /**
   * Rejects only for a bug. A plan job gives the JSON of a `PlanResult`, and an introspection job that of a GraphQL reply.
   * `context` is that of the first operation that needs the plan, and has no bearing on it.
   */
  run(job: Job, context?: OperationContext): Promise<string>;
  close(): Promise<void>;
}
