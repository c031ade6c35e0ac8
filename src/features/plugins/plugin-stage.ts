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
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { HookedRequest, Hooks } from "../../contracts/plugin.ts";
import { type Result, resultOf } from "../../contracts/result.ts";
import type { LocationReply, LocationRequest } from "../../contracts/send.ts";
import { StateKey } from "../../contracts/state.ts";
import { endingInError } from "../../pipeline/internal-errors.ts";
import type { RunOperation, Stage } from "../../pipeline/stage.ts";

interface PlainPart extends PlainResult {
  readonly incremental?: readonly PlainResult[];
  readonly hasNext?: boolean;
}

const FETCH_FAILED: FetchError = { code: "HOOK_FAILED", reason: "was not asked, since a hook failed" };
const HOOK_FAILED = requestError(500, FETCH_FAILED.code, "A hook of the router failed.");
/** All plugins share one `context` for an operation. */
const SHARED = new StateKey<HookedRequest["context"]>();

export function pluginStage(hooks: Hooks, onError: (error: unknown, context: OperationContext) => void): Stage {
  const headers = hooks.headers?.map((name) => name.toLowerCase()) ?? [];
  /** The request as `onFetch` and `onReply` see it, with the changes of `onRequest`. */
  const views = new StateKey<HookedRequest>();

  async function run(
    context: OperationContext,
    next: RunOperation,
    failed: (error: unknown) => RequestError,
  ): Promise<Result> {
    const { result: answer, variables, profile, scopes } = (await hooks.onRequest?.(viewOf(context, headers))) ?? {};
    context.variables = fromPlainValues(variables) ?? context.variables;
    context.profile = profile ?? context.profile;
    context.scopes = scopes ?? context.scopes;
    const view = views.set(context, viewOf(context, headers));
    const result = answer ? answerOf(answer) : await next(context);
    if (!hooks.onReply) return result;

    async function* replyToEach(results: AsyncIterable<Result>): AsyncIterable<Result> {
      for await (const one of results) yield await reply(one, view);
    }
    const { rest, events } = result;
    if (events) return amended(result, { events: endingInError(replyToEach(events), "events", failed) });
    return amended(await reply(result, view), { rest: rest && endingInError(replyToEach(rest), "parts", failed) });
  }

  /** The bytes stay as they are unless the hook gives others, so that long numbers keep their digits. */
  async function reply(result: Result, view: HookedRequest): Promise<Result> {
    const given = fromBody<PlainPart>(result.body);
    const { hasNext } = given;
    const returned: PlainPart | undefined = (await hooks.onReply?.(given, view)) ?? undefined;
    if (!returned) return result;
    // Whether more parts follow is not the hook's to change.
    const { hasNext: _, ...members } = returned;
    return amended(result, { body: toBody({ ...members, hasNext }), errorCount: countErrors(returned) });
  }

  async function beforeFetch(location: string, request: LocationRequest): Promise<LocationRequest | LocationReply> {
    try {
      const view = views.get(request.context);
      if (!view) throw new Error("A fetch was made for a request that the hooks have not seen.");
      const { query, variables } = fromBody<PlainFetch>(request.body);
      const { result, headers } = (await hooks.onFetch?.({ location, query, variables }, view)) ?? {};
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
    context: SHARED.get(context) ?? SHARED.set(context, {}),
  };
}
