/** A thread of the planner pool. */
import { workerData } from "node:worker_threads";
import type { WorkerData } from "../src/pipeline/plans/pool.ts";
import type { Job } from "../src/plan/jobs.ts";
import { LocalPlanner } from "../src/plan/local-planner.ts";
import { loadSupergraph } from "../src/supergraph/file/load.ts";

const { supergraph, limits }: WorkerData = workerData;
const planner = new LocalPlanner(loadSupergraph(supergraph), limits);

/** No job only asks whether the worker has started. */
export default function run(job: Job | null): string {
  return job ? planner.runNow(job) : "";
}
