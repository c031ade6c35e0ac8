/** A planner for a graph that is given none. It is loaded on first use, so a front that has a pool never loads it. */

import type { Planner } from "../contracts/planner.ts";
import type { PlanLimits } from "../plan/jobs.ts";

export function plannerInThread(supergraph: string, limits: PlanLimits | undefined): Planner {
  let loaded: Promise<Planner> | undefined;
  const load = async (): Promise<Planner> => {
    const [{ LocalPlanner }, { loadSupergraph }] = await Promise.all([
      import("../plan/local-planner.ts"),
      import("../supergraph/file/load.ts"),
    ]);
    return new LocalPlanner(loadSupergraph(supergraph), limits);
  };
  return {
    async run(job) {
      loaded ??= load();
      return (await loaded).run(job);
    },
    async close() {},
  };
}
