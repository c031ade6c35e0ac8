/** Keeps a planner's results in the caller's store. */
import { hash } from "node:crypto";
import { VERSION } from "../base/version.ts";
import type { Planner } from "../contracts/planner.ts";
import { isRefusal, type Planned, variantOf } from "../plan/jobs.ts";
import { PLAN_FORMAT } from "../plan/plan.ts";
import type { PlanStore } from "./api.ts";
import type { RouterRequests } from "./router-request.ts";

const digestOf = (text: string): string => hash("sha256", text);
/** A stored text is this, its planner's result, and `}`. The seal covers the result and all that it was made for. */
const headOf = (subject: string, result: string): string => `{"seal":"${digestOf(subject + result)}","planned":`;
const HEAD_LENGTH = headOf("", "").length;

/** `basis` is all that a plan depends on beside its job and serger's version. */
export function storedPlans<Context>(
  planner: Planner,
  store: PlanStore<Context>,
  requests: RouterRequests<Context>,
  basis: unknown,
): Planner {
  const scope = digestOf(JSON.stringify([VERSION, PLAN_FORMAT, basis]));
  return {
    async run(job, context) {
      if (job.kind !== "plan" || !context) return planner.run(job);
      const request = requests.of(context);
      const { query: _, variables, labels, scopes, policies, incremental, ...operation } = job;
      const subject = JSON.stringify([scope, operation, request.normalizedDocument]);
      const key = digestOf(subject + JSON.stringify([variables, labels, scopes, policies, incremental]));
      // A store that fails costs only the planning.
      const guarded = async <Value>(use: () => Value | Promise<Value>): Promise<Value | undefined> => {
        try {
          return await use();
        } catch (error) {
          return void requests.report(error, context);
        }
      };

      const text = String(await guarded(() => store.read(request, key)));
      const stored = text.slice(HEAD_LENGTH, -1);
      if (text.startsWith(headOf(subject, stored))) {
        const { variantConditions, variant }: Planned = JSON.parse(stored);
        if (variantOf(variantConditions, job) === variant) return stored;
      }
      const result = await planner.run(job);
      if (!isRefusal(result)) void guarded(() => store.write(request, key, `${headOf(subject, result)}${result}}`));
      return result;
    },
    close: () => planner.close(),
  };
}
