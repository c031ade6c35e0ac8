/** Calls the hooks of a user's plugin. A hook that throws fails what it was called for. */
import { amended } from "../../base/amended.ts";
import { fromBytes } from "../../base/bytes.ts";
import { type FetchError, type RequestError, requestError } from "../../base/errors.ts";
import {
  fromBody,
  fromPlainHeaders,
  fromPlainValues,
  type PlainFetch,
  type PlainResult,
  toBody,
  toPlainValues,
} from "../../base/plain-values.ts";
import { CLIENT_LEFT, type OperationContext, WAS_CANCELLED } from "../../contracts/operation-context.ts";
import { type HookedRequest, type Hooks, PLUGIN_CONTEXT } from "../../contracts/plugin.ts";
import { type Result, resultOf } from "../../contracts/result.ts";
import type { LocationReply, LocationRequest } from "../../contracts/send.ts";
import { StateKey } from "../../contracts/state.ts";
import { CANCELLED } from "../../location/fetch-errors.ts";
import { endingInError } from "../../pipeline/internal-errors.ts";
import type { RunOperation, Stage } from "../../pipeline/stage.ts";

interface PlainPart extends PlainResult {
  readonly incremental?: readonly PlainResult[];
  readonly hasNext?: boolean;
}

const FETCH_FAILED: FetchError = { code: "HOOK_FAILED", reason: "was not asked, since a hook failed" };
const HOOK_FAILED = requestError(500, FETCH_FAILED.code, "A hook of the router failed.");
const NOT_WAITED_FOR = requestError(CLIENT_LEFT, CANCELLED.code, "The operation was cancelled while a hook ran.");

export function pluginStage(hooks: Hooks, onError: (error: unknown, context: OperationContext) => void): Stage {
  const headers = hooks.headers?.map((name) => name.toLowerCase()) ?? [];
  const views = new StateKey<HookedRequest>();
  /** The request as `onFetch` and `onReply` see it, once every plugin's `onRequest` has made its changes. */
  const settledView = (context: OperationContext): HookedRequest =>
    views.get(context) ?? views.set(context, viewOf(context, headers));

  async function run(
    context: OperationContext,
    next: RunOperation,
    failed: (error: unknown) => RequestError,
  ): Promise<Result> {
    const returned = hooks.onRequest && (await context.unlessCancelled(hooks.onRequest(viewOf(context, headers))));
    if (returned === WAS_CANCELLED) return NOT_WAITED_FOR;
    const { result: answer, variables, profile, scopes } = returned ?? {};
    context.variables = fromPlainValues(variables) ?? context.variables;
    context.profile = profile ?? context.profile;
    context.scopes = scopes ?? context.scopes;
    const result = answer ? answerOf(answer) : await next(context);
    if (!hooks.onReply) return result;

    async function* replyToEach(results: AsyncIterable<Result>): AsyncIterable<Result> {
      for await (const one of results) {
        const changed = await reply(one, context);
        // A subscription that is cancelled ends without a word, but parts need their last.
        if (changed === NOT_WAITED_FOR && result.events) return;
        yield changed;
        if (changed === NOT_WAITED_FOR) return;
      }
    }
    const { rest, events } = result;
    if (events) return amended(result, { events: endingInError(replyToEach(events), "events", failed) });
    return amended(await reply(result, context), { rest: rest && endingInError(replyToEach(rest), "parts", failed) });
  }

  /** The bytes stay as they are unless the hook gives others, so that long numbers keep their digits. */
  async function reply(result: Result, context: OperationContext): Promise<Result> {
    const given = fromBody<PlainPart>(result.body);
    const { hasNext } = given;
    const returned = await context.unlessCancelled(hooks.onReply?.(given, settledView(context)));
    if (returned === WAS_CANCELLED) return NOT_WAITED_FOR;
    if (!returned) return result;
    // Whether more parts follow is not the hook's to change.
    const { hasNext: _, ...members }: PlainPart = returned;
    // An error that the hook hides from the client still counts for the operator.
    const errorCount = Math.max(result.errorCount, countErrors(returned));
    return amended(result, { body: toBody({ ...members, hasNext }), errorCount });
  }

  async function beforeFetch(location: string, request: LocationRequest): Promise<LocationRequest | LocationReply> {
    try {
      const { context } = request;
      const { query, variables } = fromBody<PlainFetch>(request.body);
      const returned = await context.unlessCancelled(
        hooks.onFetch?.({ location, query, variables }, settledView(context)),
      );
      if (returned === WAS_CANCELLED) return { failure: CANCELLED };
      const { result, headers } = returned ?? {};
      if (result) return { body: toBody(result) };
      return headers ? amended(request, { headers: { ...request.headers, ...fromPlainHeaders(headers) } }) : request;
    } catch (error) {
      onError(error, request.context);
      return { failure: FETCH_FAILED };
    }
  }

  const aroundOperations: Stage = {
    headers,
    operation: (next) => (context) => {
      const failed = (error: unknown): RequestError => {
        onError(error, context);
        return HOOK_FAILED;
      };
      return run(context, next, failed).catch(failed);
    },
  };
  if (!hooks.onFetch) return aroundOperations;
  return {
    ...aroundOperations,
    // The hook finds the client's literals where the client wrote them.
    execution: (next) => (execution) => {
      execution.context.literalsAsVariables = false;
      return next(execution);
    },
    send:
      (send, { name }) =>
      async (request) => {
        const next = await beforeFetch(name, request);
        return "context" in next ? send(next) : next;
      },
    subscribe: (subscribe, { name }) =>
      async function* (request) {
        const next = await beforeFetch(name, request);
        if ("context" in next) yield* subscribe(next);
        else yield next;
      },
  };
}

/** An answer with no `data` refuses the operation. */
function answerOf(answer: PlainResult): Result {
  const result = resultOf(toBody(answer), countErrors(answer));
  if ("data" in answer) return result;
  const code = answer.errors?.[0]?.extensions?.code;
  return amended(result, { code: typeof code === "string" ? code : "REFUSED_BY_HOOK" });
}

function countErrors({ errors, incremental }: PlainPart): number {
  const items: readonly (PlainResult | null)[] = Array.isArray(incremental) ? incremental : [];
  return items.reduce((sum, item) => sum + (item?.errors?.length ?? 0), errors?.length ?? 0);
}

function viewOf(context: OperationContext, wanted: readonly string[]): HookedRequest {
  const { query = "", operationName, variables, profile, scopes, request } = context;
  const headers = Object.entries(request.credentials.headers).filter(([name]) => wanted.includes(name));
  return {
    query: fromBytes(query),
    operationName: operationName && fromBytes(operationName),
    variables: toPlainValues(variables),
    profile,
    scopes,
    headers: Object.fromEntries(headers.map(([name, value]) => [name, fromBytes(value)])),
    context: PLUGIN_CONTEXT.get(context) ?? PLUGIN_CONTEXT.set(context, {}),
  };
}
