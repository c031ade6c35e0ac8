/** The hooks on a result's way out. */
import { amended } from "../../base/amended.ts";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { RequestError } from "../../base/errors.ts";
import type { JsonMembers } from "../../base/json/json-value.ts";
import { membersOf, withMembers } from "../../base/json/members.ts";
import { fromBody, type PlainResult, type ResultError, toBody } from "../../base/plain-values.ts";
import { isRecord } from "../../base/records.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { HookedRequest } from "../../contracts/plugin.ts";
import { replyStatusOf } from "../../contracts/reply-status.ts";
import type { Result } from "../../contracts/result.ts";
import { withEachResult } from "../../pipeline/each-result.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { type Awaitable, andThen, isPromise } from "./awaitable.ts";
import type { HookCaller } from "./hook-caller.ts";
import { countErrors, errorIn, withHead, wrongValue } from "./returned-values.ts";

type ResultHook = (result: Result, context: OperationContext) => Awaitable<Result>;

/** If a hook fails a result that had parts or events to follow, their work ends with the request. */
const onTheWayOut = (hook: ResultHook): Stage => ({
  operation: (next) => (context) =>
    next(context).then((result) => {
      if (!result.rest && !result.events) return hook(result, context);
      return andThen(hook(result, context), (changed) => {
        if (changed instanceof RequestError) context.request.onEnd(() => context.cancel());
        return changed;
      });
    }),
});

const forEachResult = (hook: ResultHook): Stage =>
  onTheWayOut((result, context) => withEachResult(result, (one) => hook(one, context)));

/** Only the errors are parsed. */
export function onErrorStage(caller: HookCaller): Stage {
  async function changeErrors(result: Result, context: OperationContext): Promise<Result> {
    let members: JsonMembers = new Map();
    const run = (request: HookedRequest): unknown => {
      members = membersOf(result.body);
      // The router wrote them, or an earlier hook did.
      const errors = holdersIn(members).flatMap((holder) =>
        errorsOf(holder).map((one) => one.toPlain() as ResultError),
      );
      const returned = errors.map((error) => caller.hooks.onError?.(error, request));
      return returned.some(isPromise) ? Promise.all(returned) : returned;
    };
    const read = (returned: object): Result => {
      const changes = Object.values(returned).map(printChange).reverse();
      const errors = holdersIn(members).map((holder) => errorsOf(holder).map((error) => changes.pop() ?? error.json()));
      return amended(result, { body: withErrors(members, errors) });
    };
    return (await caller.call("onError", context, run, read)) ?? result;
  }

  function printChange(returned: unknown): Bytes | undefined {
    if (typeof returned !== "object" || returned === null) return undefined;
    const error = errorIn(returned);
    if (!isRecord(error) || typeof error.message !== "string") wrongValue("an error", returned, "one with a message");
    if (!(returned instanceof Error)) caller.keysOf("onError", error);
    return toBytes(JSON.stringify(error));
  }

  return forEachResult((result, context) => (result.errorCount === 0 ? result : changeErrors(result, context)));
}

/** The objects of a result that may have `errors`: itself, and then its deferred fragments. */
function holdersIn(members: JsonMembers): JsonMembers[] {
  const items = members.get("incremental")?.items() ?? [];
  return [members, ...items.map((item) => item.members() ?? new Map())];
}

const errorsOf = (holder: JsonMembers) => holder.get("errors")?.items() ?? [];

/** `errors` has the JSON of the errors of each of its holders. */
function withErrors(members: JsonMembers, errors: readonly (readonly Bytes[])[]): Buffer {
  const changesOf = (own: readonly Bytes[] = []): Map<Bytes, Bytes> =>
    new Map(own.length > 0 ? [["errors", `[${own.join()}]`]] : []);
  const [, ...items] = holdersIn(members);
  const changes = changesOf(errors[0]);
  if (items.length > 0)
    changes.set("incremental", `[${items.map((item, at) => withMembers(item, changesOf(errors[at + 1]))).join()}]`);
  return Buffer.from(withMembers(members, changes), "latin1");
}

/** The bytes stay as they are unless the hook gives others, so that long numbers keep their digits. */
export function onReplyStage(caller: HookCaller): Stage {
  return forEachResult(async (result, context) => {
    let hasNext: boolean | undefined;
    const run = (request: HookedRequest): unknown => {
      const given = fromBody<PlainResult & { readonly hasNext?: boolean }>(result.body);
      hasNext = given.hasNext;
      return caller.hooks.onReply?.(given, request);
    };
    const read = (returned: object): Result => {
      // Whether more parts follow is not the hook's to change.
      const { hasNext: _, ...members } = caller.keysOf("onReply", returned);
      // An error that the hook hides from the client still counts for the operator.
      const errorCount = Math.max(result.errorCount, countErrors(members));
      return amended(result, { body: toBody({ ...members, hasNext }), errorCount });
    };
    return (await caller.call("onReply", context, run, read)) ?? result;
  });
}

export function onResponseStage(caller: HookCaller): Stage {
  return onTheWayOut((result, context) => {
    const response = { status: replyStatusOf(context, result), errorCount: result.errorCount };
    const run = (request: HookedRequest): unknown => caller.hooks.onResponse?.(response, request);
    const read = (returned: object): Result => withHead(result, caller.keysOf("onResponse", returned), context);
    return andThen(caller.call("onResponse", context, run, read), (changed) => changed ?? result);
  });
}
