/** Tells a client that sends `serger-explain` how its operation ran. The operation is planned afresh, to have its plan. */

import { amended } from "../../base/amended.ts";
import { toBytes } from "../../base/bytes.ts";
import { withExtensions } from "../../base/json/members.ts";
import { type CacheUse, NOT_KEPT } from "../../contracts/cache-use.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import type { Result } from "../../contracts/result.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { StateKey } from "../../contracts/state.ts";
import { PlanCache } from "../../pipeline/plans/plan-cache.ts";
import type { Stage } from "../../pipeline/stage.ts";
import type { PlanResult } from "../../plan/jobs.ts";
import type { Plan } from "../../plan/plan.ts";
import { EXPLAIN_HEADER, type ExplainedCache, type Explanation, type Sent } from "./explanation.ts";
import { servedFields } from "./served-fields.ts";

export function explain(planner: Planner, replySize: number): Stage {
  const recorders = new StateKey<Recorder>();
  const isAsked = ({ request }: OperationContext): boolean => EXPLAIN_HEADER in request.credentials.headers;
  return {
    headers: [EXPLAIN_HEADER],
    operation: (next) => (context) => {
      if (!isAsked(context)) return next(context);
      const recorder = recorders.set(context, new Recorder());
      return next(context).then((result) => {
        if (result.code !== undefined || result.events) return result;
        return result.rest
          ? amended(result, { rest: explainingLast(result.rest, recorder) })
          : recorder.explained(result);
      });
    },
    planning: (next) => (context) => {
      const recorder = recorders.get(context);
      return recorder ? new PlanCache(recorder.planner(planner), { replySize }).find(context) : next(context);
    },
    source: (next) => ({
      fetch: (request) => recorders.get(request.context)?.fetch(next, request) ?? next.fetch(request),
      subscribe: next.subscribe,
    }),
  };
}

async function* explainingLast(parts: AsyncIterable<Result>, recorder: Recorder): AsyncIterable<Result> {
  for await (const part of parts) yield part.hasNext ? part : recorder.explained(part);
}

/** With no numbers, which may count keys for hidden fields. */
function explainedCache({ hits, stale, misses, notKept }: CacheUse): ExplainedCache {
  const served = misses === 0 ? "all" : hits + stale > 0 ? "some" : "none";
  return { served, stale: stale > 0, notKept: notKept && NOT_KEPT[notKept] };
}

/** Notes the plan and the fetches of one operation. */
class Recorder {
  readonly #began = performance.now();
  readonly #sent: (Sent & { readonly location: string; readonly wave: number })[] = [];
  #plan: Plan | undefined;
  #planned = 0;

  planner(planner: Planner): Planner {
    return {
      run: async (job, context, clients) => {
        const json = await planner.run(job, context, clients);
        // Where the variant conditions call for a second plan, that is the one that runs.
        const result: PlanResult = JSON.parse(json);
        this.#plan = "plan" in result ? result.plan : undefined;
        this.#planned = this.#now();
        return json;
      },
      async close() {},
    };
  }

  async fetch(source: Source, request: SourceRequest): Promise<SourceReply> {
    const { location, wave } = request.fetch;
    const start = this.#now();
    const reply = await source.fetch(request);
    // The joins of a subscription would gather here for as long as it lasts, and are never explained.
    if (this.#plan?.operation !== "subscription")
      this.#sent.push({
        location,
        wave,
        start,
        end: this.#now(),
        keys: request.keys,
        failure: reply.failure?.code,
        cache: reply.cache && explainedCache(reply.cache),
      });
    return reply;
  }

  explained(result: Result): Result {
    if (!this.#plan) return result;
    const explanation = toBytes(JSON.stringify(this.#explanation(this.#plan)));
    return amended(result, { body: withExtensions(result.body, new Map([["explanation", explanation]])) });
  }

  #explanation(plan: Plan): Explanation {
    const total = this.#now();
    const { fields, steps: shown, truncated } = servedFields(plan);
    const fetches = plan.fetches.map(({ location, wave, after, steps }) => {
      const found = this.#sent.find((one) => one.location === location && one.wave === wave);
      const keys = steps.every((step) => shown.has(step)) ? found?.keys : undefined;
      return {
        location,
        wave,
        after,
        sent: found && { start: found.start, end: found.end, keys, failure: found.failure, cache: found.cache },
      };
    });
    return { planned: this.#planned, total, fetches, fields, truncated };
  }

  #now(): number {
    return Math.round((performance.now() - this.#began) * 100) / 100;
  }
}
