/** Notes the plan and the fetches of one operation, and makes its explanation of them. */
import { JsonValue } from "../../base/json/json-value.ts";
import { NULL } from "../../base/json/tape.ts";
import { type CacheUse, NOT_KEPT } from "../../contracts/cache-use.ts";
import type { Planner } from "../../contracts/planner.ts";
import { type ReplyValue, unwrap } from "../../contracts/reply-value.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import type { PlanResult } from "../../plan/jobs.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ExplainedCache, Explanation, Sent } from "./explanation.ts";
import { servedFields } from "./served-fields.ts";

const ONLY_ERRORS = "LOCATION_ERROR";

export class Recorder {
  readonly #began = performance.now();
  /** By the fetch's index in the plan. */
  readonly #sent = new Map<number, Sent>();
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
    const { index } = request.fetch;
    const start = this.#now();
    const reply = await source.fetch(request);
    // A fetch goes out again for what a neighbour's error took along.
    const earlier = this.#sent.get(index);
    const hasErrors = reply.errors.length > 0;
    const hasOnlyErrors = hasErrors && !reply.entities.some(hasData);
    this.#sent.set(index, {
      start: earlier?.start ?? start,
      end: this.#now(),
      keys: earlier?.keys ?? request.keys,
      failure: reply.failure?.code ?? (hasOnlyErrors ? ONLY_ERRORS : undefined),
      hasErrors: hasErrors || earlier?.hasErrors === true,
      cache: earlier?.cache ?? (reply.cache && explainedCache(reply.cache)),
    });
    return reply;
  }

  /** `locations` has the names of all, in their order. Undefined for an operation that was answered without a plan. */
  explanation(locations: readonly string[]): Explanation | undefined {
    if (!this.#plan) return undefined;
    const total = this.#now();
    const { fields, steps: shown, truncated } = servedFields(this.#plan);
    const fetches = this.#plan.fetches.map(({ location, wave, after, steps }, index) => {
      const sent = this.#sent.get(index);
      const keys = steps.every((step) => shown.has(step)) ? sent?.keys : undefined;
      return { location, number: locations.indexOf(location), wave, after, sent: sent && { ...sent, keys } };
    });
    return { planned: this.#planned, total, fetches, fields, truncated };
  }

  #now(): number {
    return Math.round((performance.now() - this.#began) * 100) / 100;
  }
}

function hasData(entity: ReplyValue): boolean {
  const value = unwrap(entity);
  if (!(value instanceof JsonValue)) return false;
  const members = [...(value.members() ?? [["", value]])];
  return members.some(([name, member]) => name !== "__typename" && member.kind !== NULL);
}

/** With no numbers, which may count keys for hidden fields. */
function explainedCache({ hits, stale, misses, notKept }: CacheUse): ExplainedCache {
  const served = misses === 0 ? "all" : hits + stale > 0 ? "some" : "none";
  return { served, stale: stale > 0, notKept: notKept && NOT_KEPT[notKept] };
}
