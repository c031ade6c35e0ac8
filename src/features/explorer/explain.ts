/** Tells a client that sends `serger-explain` how its operation ran. The operation is planned afresh, to have its plan. */
import { amended } from "../../base/amended.ts";
import { toBytes } from "../../base/bytes.ts";
import { withExtensions } from "../../base/json/members.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import type { Result } from "../../contracts/result.ts";
import { StateKey } from "../../contracts/state.ts";
import { PlanCache } from "../../pipeline/plans/plan-cache.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { isRefusal } from "../../plan/jobs.ts";
import { INTROSPECTION } from "../../supergraph/model.ts";
import { EXPLAIN_HEADER, EXPLAIN_SCHEMA, type Explanation, type FieldLocations } from "./explanation.ts";
import { Recorder } from "./recorder.ts";

/** `locationNames` have an order that lasts, by which the page chooses colours. */
export function explain(planner: Planner, replySize: number, locationNames: readonly string[]): Stage {
  const recorders = new StateKey<Recorder>();
  const names = [...locationNames, INTROSPECTION];

  /** Only for a client that may introspect, and has just done so. */
  async function locationsFor(
    context: OperationContext,
    { fetches }: Explanation,
  ): Promise<FieldLocations | undefined> {
    const isAsked = context.request.credentials.headers[EXPLAIN_HEADER] === EXPLAIN_SCHEMA;
    if (!isAsked || !fetches.some(({ location, sent }) => location === INTROSPECTION && sent)) return undefined;
    const json = await planner.run({ kind: "locate", profile: context.profile }, context, context);
    return isRefusal(json) ? undefined : JSON.parse(json);
  }

  async function explained(result: Result, recorder: Recorder, context: OperationContext): Promise<Result> {
    const explanation = recorder.explanation(names);
    if (!explanation) return result;
    const json = JSON.stringify({ ...explanation, locations: await locationsFor(context, explanation) });
    return amended(result, { body: withExtensions(result.body, new Map([["explanation", toBytes(json)]])) });
  }

  async function* explainingLast(
    parts: AsyncIterable<Result>,
    recorder: Recorder,
    context: OperationContext,
  ): AsyncIterable<Result> {
    for await (const part of parts) yield part.hasNext ? part : explained(part, recorder, context);
  }

  return {
    headers: [EXPLAIN_HEADER],
    operation: (next) => (context) => {
      if (!(EXPLAIN_HEADER in context.request.credentials.headers)) return next(context);
      const recorder = recorders.set(context, new Recorder());
      return next(context).then((result) => {
        if (result.code !== undefined || result.events) return result;
        return result.rest
          ? amended(result, { rest: explainingLast(result.rest, recorder, context) })
          : explained(result, recorder, context);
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
