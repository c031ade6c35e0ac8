/** The hooks on an operation's way in. Each may answer it at once. */

import { fromPlainValues } from "../../base/plain-values.ts";
import { isRecord } from "../../base/records.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { HookedRequest } from "../../contracts/plugin.ts";
import type { Result } from "../../contracts/result.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { isPercent } from "../../supergraph/labels.ts";
import { policiesOf } from "../../supergraph/rule-names.ts";
import { type Awaitable, andThen } from "./awaitable.ts";
import type { HookCaller } from "./hook-caller.ts";
import { answerIn, answerOfResponse, isResponse, namesIn, wrongValue } from "./returned-values.ts";

type ApplyChanges = (keys: Readonly<Record<string, unknown>>, context: OperationContext) => void;

export function onRequestStage(caller: HookCaller): Stage {
  const run = (request: HookedRequest): unknown => caller.hooks.onRequest?.(request);
  return {
    operation: (next) => (context) =>
      Promise.resolve(
        andThen(ask(caller, "onRequest", context, run, changeRequest), (answer) => answer ?? next(context)),
      ),
  };
}

export function onOperationStage(caller: HookCaller): Stage {
  return {
    planned: (next) => (context, plan) => {
      const { rules = [], labels = [] } = context.variantConditions ?? {};
      const met = {
        operationType: plan.operation,
        policies: policiesOf(rules),
        labels: labels.filter((label) => !isPercent(label)),
      };
      const run = (request: HookedRequest): unknown => caller.hooks.onOperation?.(Object.assign(request, met));
      return andThen(ask(caller, "onOperation", context, run, grant), (answer) => answer ?? next(context, plan));
    },
  };
}

/** Gives the hook's answer, or else applies its changes. */
function ask(
  caller: HookCaller,
  hook: "onRequest" | "onOperation",
  context: OperationContext,
  run: (request: HookedRequest) => unknown,
  apply: ApplyChanges,
): Awaitable<Result | undefined> {
  return caller.call<Result | undefined>(hook, context, run, (returned) => {
    if (isResponse(returned)) return answerOfResponse(returned, context);
    const keys = caller.keysOf(hook, returned);
    apply(keys, context);
    const answer = answerIn(keys, context);
    if (!answer && keys.headers)
      caller.warnOnce(hook, "headers", () => "means nothing without a result. Set headers in onFetch or onResponse.");
    return answer;
  });
}

const changeRequest: ApplyChanges = ({ variables, profile, scopes }, context) => {
  if (variables && !isRecord(variables)) wrongValue("variables", variables, "an object");
  if (profile && typeof profile !== "string") wrongValue("profile", profile, "a name");
  if (isRecord(variables)) context.variables = fromPlainValues(variables);
  if (typeof profile === "string") context.profile = profile;
  context.scopes = namesIn("scopes", scopes) ?? context.scopes;
};

/** Each plugin adds to what the others have granted. */
const grant: ApplyChanges = ({ policies, labels }, context) => {
  context.policies = joined(context.policies, namesIn("policies", policies));
  context.labels = joined(context.labels, namesIn("labels", labels));
};

/** Undefined for none, which spares the plan a second look-up. */
function joined(known: readonly string[] | undefined, more: readonly string[] | undefined): typeof known {
  return more?.length ? [...(known ?? []), ...more] : known;
}
