/** Runs one request on a graph of its own, whose planner and locations are watched. So no other request pays for it. */

import type { Planner } from "../../contracts/planner.ts";
import type { Send } from "../../contracts/send.ts";
import { Graph, type GraphOptions } from "../../pipeline/graph.ts";
import type { GraphRequest, Outcome } from "../../pipeline/request.ts";
import type { PlanResult } from "../../plan/jobs.ts";
import type { Plan } from "../../plan/plan.ts";
import { INTROSPECTION } from "../../supergraph/model.ts";
import type { Explanation, Sent } from "./explanation.ts";
import { servedFields } from "./served-fields.ts";

const LAST_PART = '"hasNext":false}';

/** The planner is the one that the real graph has, and is not closed here. */
export async function explain(options: GraphOptions & { planner: Planner }, request: GraphRequest): Promise<Outcome> {
  const watch = new Watch();
  const locations = Object.entries(options.locations).map(([name, send]) => [name, watch.location(name, send)]);
  const planner = watch.planner(options.planner);
  const outcome = await new Graph({ ...options, planner, locations: Object.fromEntries(locations) }).execute(request);
  const { body, rest, events, refused } = outcome;
  if (refused || events) return outcome;
  return rest ? { ...outcome, rest: explainingLast(rest, watch) } : { ...outcome, body: watch.explained(body) };
}

async function* explainingLast(parts: AsyncIterable<Buffer>, watch: Watch): AsyncIterable<Buffer> {
  for await (const part of parts) yield part.toString("latin1").endsWith(LAST_PART) ? watch.explained(part) : part;
}

class Watch {
  readonly #began = performance.now();
  readonly #sent: (Sent & { readonly location: string; readonly wave?: number })[] = [];
  #plan: Plan | undefined;
  #planned = 0;

  planner(planner: Planner): Planner {
    return {
      run: async (job, client) => {
        const start = this.#now();
        const json = await planner.run(job, client);
        if (job.kind === "introspect") this.#sent.push({ location: INTROSPECTION, start, end: this.#now() });
        else {
          // Where variant conditions call for a second plan, that is the one that runs.
          const result: PlanResult = JSON.parse(json);
          this.#plan = "plan" in result ? result.plan : undefined;
          this.#planned = this.#now();
        }
        return json;
      },
      async close() {},
    };
  }

  location(location: string, send: Send): Send {
    return async (request) => {
      const { wave, entities: keys } = request;
      const start = this.#now();
      const reply = await send(request);
      this.#sent.push({ location, wave, start, end: this.#now(), keys, failure: reply.failure?.code });
      return reply;
    };
  }

  /** A reply is a JSON object, to which the executor gives no `extensions`. Its end tells whether it is the last part. */
  explained(reply: Buffer): Buffer {
    if (!this.#plan) return reply;
    const extensions = JSON.stringify({ explanation: this.#explanation(this.#plan) });
    return Buffer.concat([Buffer.from(`{"extensions":${extensions},`), reply.subarray(1)]);
  }

  #explanation(plan: Plan): Explanation {
    const total = this.#now();
    const { fields, steps: shown, truncated } = servedFields(plan);
    const fetches = plan.fetches.map(({ location, wave, after, steps }) => {
      const found = this.#sent.find((one) => one.location === location && (one.wave ?? wave) === wave);
      const keys = steps.every((step) => shown.has(step)) ? found?.keys : undefined;
      return {
        location,
        wave,
        after,
        sent: found && { start: found.start, end: found.end, keys, failure: found.failure },
      };
    });
    return { planned: this.#planned, total, fetches, fields, truncated };
  }

  #now(): number {
    return Math.round((performance.now() - this.#began) * 100) / 100;
  }
}
