/** The hooks around a fetch. They see every Source as a GraphQL service, and run whether or not a cache answers. */
import { amended } from "../../base/amended.ts";
import { bodyText } from "../../base/body-text.ts";
import { fromBytes } from "../../base/bytes.ts";
import { type FetchError, RequestError } from "../../base/errors.ts";
import { isHttpUrl } from "../../base/http-url.ts";
import { scanJson } from "../../base/json/scan.ts";
import {
  fromBody,
  fromPlainHeaders,
  type PlainFetch,
  type PlainResult,
  toBody,
  type Values,
} from "../../base/plain-values.ts";
import { isRecord } from "../../base/records.ts";
import type { HookedFetch, HookedFetchReply } from "../../contracts/plugin.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { SourceReply, SourceRequest } from "../../contracts/source.ts";
import { badStatus, whyCancelled } from "../../location/fetch-errors.ts";
import { replyBodyOf, replyFromBody, requestBodyOf } from "../../location/graphql/as-graphql.ts";
import { withEachReply } from "../../pipeline/each-reply.ts";
import type { LocationInfo, Stage } from "../../pipeline/stage.ts";
import { INTROSPECTION } from "../../supergraph/model.ts";
import { HOOK_FAILED, type HookCaller } from "./hook-caller.ts";
import { lazyMembers } from "./lazy-members.ts";
import { bodyOf, isHeaders, isResponse, resultIn, wrongValue } from "./returned-values.ts";

const NOT_ASKED: FetchError = { code: HOOK_FAILED.code, reason: "was not asked, since a hook failed" };
const NOT_READ: FetchError = { code: HOOK_FAILED.code, reason: "was asked, and then a hook failed" };

export function onFetchStage(caller: HookCaller): Stage {
  /** Gives the request to make, or the reply that stands for it. */
  async function before(request: SourceRequest, location: LocationInfo): Promise<SourceRequest | SourceReply> {
    const usual = request.fetch.kind === "subscription" ? location.subscriptionUrl : location.url;
    const outcome = await caller.call<SourceRequest | SourceReply>(
      "onFetch",
      request.context,
      (view) => caller.hooks.onFetch?.(new FetchView(request, usual), view),
      (returned) => {
        if (isResponse(returned)) return replyOfResponse(returned).then((one) => replyFromBody(request, one));
        const keys = caller.keysOf("onFetch", returned);
        const result = resultIn(keys);
        if (result) return replyFromBody(request, { body: toBody(result) });
        const url = keys.url ? urlIn(keys.url) : request.url;
        const headers = keys.headers ? { ...request.headers, ...headersIn(keys.headers) } : request.headers;
        return amended(request, { url: url === usual ? undefined : url, headers });
      },
    );
    return outcome instanceof RequestError ? failedReply(request, outcome, NOT_ASKED) : (outcome ?? request);
  }

  return {
    // The hook finds the client's literals where the client wrote them.
    execution: (next) => (execution) => {
      execution.context.literalsAsVariables = false;
      return next(execution);
    },
    source(next, location) {
      if (location.name === INTROSPECTION) return next;
      const { subscribe } = next;
      return {
        fetch: (request) => before(request, location).then((one) => ("entities" in one ? one : next.fetch(one))),
        subscribe:
          subscribe &&
          async function* (request) {
            const one = await before(request, location);
            if ("entities" in one) yield one;
            else yield* subscribe(one);
          },
      };
    },
  };
}

export function onFetchReplyStage(caller: HookCaller): Stage {
  async function after(request: SourceRequest, reply: SourceReply): Promise<SourceReply> {
    if (reply.failure && request.context.cancelled) return reply;
    const outcome = await caller.call(
      "onFetchReply",
      request.context,
      (view) => caller.hooks.onFetchReply?.(new FetchReplyView(request, reply), view),
      (returned) => {
        const result = resultIn(caller.keysOf("onFetchReply", returned));
        return result && amended(replyFromBody(request, { body: toBody(result) }), { replies: reply.replies });
      },
    );
    return outcome instanceof RequestError ? failedReply(request, outcome, NOT_READ) : (outcome ?? reply);
  }

  return {
    source(next, { name }) {
      if (name === INTROSPECTION) return next;
      const fetch = (request: SourceRequest) => next.fetch(amended(request, { keepsReplyHeaders: true }));
      return withEachReply({ fetch, subscribe: next.subscribe }, after);
    },
  };
}

function failedReply(request: SourceRequest, error: RequestError, ifHookFailed: FetchError): SourceReply {
  return replyFromBody(request, { failure: error === HOOK_FAILED ? ifHookFailed : whyCancelled(request.context) });
}

/** With http: or https:, since a WebSocket starts as such a request. */
function urlIn(given: unknown): string {
  const url = String(given).trim().replace(/^ws/i, "http");
  if (isHttpUrl(url)) return url;
  // It may hold a password, so the log does not get it.
  throw new TypeError("The hook returned a url that is no http:// or https:// URL, or has a user or password in it.");
}

function headersIn(given: unknown): Record<string, string> {
  const headers = isHeaders(given) ? Object.fromEntries(given) : given;
  return isRecord(headers) ? fromPlainHeaders(headers) : wrongValue("headers", given, "an object");
}

async function replyOfResponse(response: Response): Promise<LocationReply> {
  const { status, headers } = response;
  const failure = status >= 300 ? badStatus(status, undefined) : undefined;
  return { body: await bodyOf(response), status, headers: [...headers], failure };
}

class FetchView implements HookedFetch {
  readonly location: string;
  readonly url: string | undefined;
  readonly #request: SourceRequest;
  #plain: PlainFetch | undefined;

  constructor(request: SourceRequest, usualUrl: string | undefined) {
    this.location = request.fetch.location;
    this.url = request.url ?? usualUrl;
    this.#request = request;
    addToFetch(this);
  }

  get query(): string {
    return this.#read().query;
  }

  get variables(): Values {
    return this.#read().variables;
  }

  #read(): PlainFetch {
    this.#plain ??= fromBody<PlainFetch>(requestBodyOf(this.#request));
    return this.#plain;
  }
}

class FetchReplyView implements HookedFetchReply {
  readonly location: string;
  readonly status: number | undefined;
  readonly #request: SourceRequest;
  readonly #reply: SourceReply;
  #result: PlainResult | undefined;

  constructor(request: SourceRequest, reply: SourceReply) {
    this.location = request.fetch.location;
    this.status = reply.replies[0]?.status;
    this.#request = request;
    this.#reply = reply;
    addToReply(this);
  }

  get headers(): Record<string, string> {
    const headers = new Map<string, string>();
    for (const [name, value] of this.#reply.replies[0]?.headers ?? [])
      headers.set(name, headers.has(name) ? `${headers.get(name)}, ${fromBytes(value)}` : fromBytes(value));
    return Object.fromEntries(headers);
  }

  /** Where no GraphQL reply came, it has nulls and the errors that the router makes of that. */
  get result(): PlainResult {
    if (this.#result) return this.#result;
    const members = this.#reply.body && scanJson(this.#reply.body)?.members();
    const isGraphql = members?.has("data") || members?.has("errors");
    const body = replyBodyOf(this.#request, isGraphql ? this.#reply : amended(this.#reply, { body: undefined }));
    // It is an object with data or errors, as was checked or written just above.
    this.#result = JSON.parse(bodyText(body)) as PlainResult;
    return this.#result;
  }
}

const addToFetch = lazyMembers(FetchView, ["query", "variables"]);
const addToReply = lazyMembers(FetchReplyView, ["headers", "result"]);
