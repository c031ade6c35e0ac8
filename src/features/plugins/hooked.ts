/** Calls the user's hooks around a graph and its locations. A hook that throws fails what it was called for. */

import { amended } from "../../base/amended.ts";
import { fromBytes } from "../../base/bytes.ts";
import {
  fromBody,
  type PlainFetch,
  type Result,
  toBody,
  toGraphHeaders,
  toGraphValues,
  toPlainValues,
} from "../../base/plain-values.ts";
import { Client } from "../../contracts/operation-context.ts";
import type { HookedRequest, Hooks } from "../../contracts/plugin.ts";
import type { Failure, LocationReply, LocationRequest, Send, Subscribe } from "../../contracts/send.ts";
import type { SubscriptionEvent } from "../../execute/events.ts";
import type { GraphRequest, Outcome } from "../../pipeline/request.ts";
import type { Executor } from "../../pipeline/run.ts";

type Part = Result & { readonly hasNext?: boolean };

const FETCH_FAILED: Failure = { code: "HOOK_FAILED", reason: "was not asked, since a hook failed" };
const ERRORS = [{ message: "A hook of the router failed.", extensions: { code: FETCH_FAILED.code } }];
const FAILED: Outcome = { refused: "internal", body: toBody({ errors: ERRORS }) };
const FAILED_PART = toBody({ errors: ERRORS, hasNext: false });

export class Hooked {
  readonly #hooks: Hooks;
  readonly #onError: (error: unknown) => void;
  readonly #requests = new WeakMap<Client, HookedRequest>();

  constructor(hooks: Hooks, onError: (error: unknown) => void) {
    this.#hooks = hooks;
    this.#onError = onError;
  }

  /** The client's headers that the hooks read. */
  get headers(): readonly string[] {
    return this.#hooks.headers ?? [];
  }

  executor(graph: Executor): Executor {
    return {
      execute: (request) =>
        this.#execute(graph, request).catch((error: unknown) => {
          this.#onError(error);
          return FAILED;
        }),
    };
  }

  send(location: string, send: Send): Send {
    if (!this.#hooks.onFetch) return send;
    return async (request) => {
      const next = await this.#beforeFetch(location, request);
      return "client" in next ? send(next) : next;
    };
  }

  subscribe(location: string, subscribe: Subscribe): Subscribe {
    if (!this.#hooks.onFetch) return subscribe;
    const before = (request: LocationRequest) => this.#beforeFetch(location, request);
    return async function* (request) {
      const next = await before(request);
      if ("client" in next) yield* subscribe(next);
      else yield next;
    };
  }

  async #execute(graph: Executor, given: GraphRequest): Promise<Outcome> {
    const first = viewOf(given, this.headers, {});
    const { result, variables, profile, scopes } = (await this.#hooks.onRequest?.(first)) ?? {};
    const request = {
      ...given,
      client: ownClient(given.client),
      variables: toGraphValues(variables) ?? given.variables,
      profile: profile ?? given.profile,
      scopes: scopes ?? given.scopes,
    };
    const view = viewOf(request, this.headers, first.context);
    this.#requests.set(request.client, view);
    const outcome: Outcome = result
      ? { body: toBody(result), refused: "data" in result ? undefined : "invalid" }
      : await graph.execute(request);
    if (!this.#hooks.onReply) return outcome;

    const { body, rest, events } = outcome;
    if (events) return { ...outcome, events: this.#events(events, view) };
    return amended(outcome, { body: await this.#reply(body, view), rest: rest && this.#parts(rest, view) });
  }

  async #beforeFetch(location: string, request: LocationRequest): Promise<LocationRequest | LocationReply> {
    try {
      const view = this.#requests.get(request.client);
      if (!view) throw new Error("A fetch was made for a request that the hooks have not seen.");
      const { query, variables } = fromBody<PlainFetch>(request.body);
      const { result, headers } = (await this.#hooks.onFetch?.({ location, query, variables }, view)) ?? {};
      if (result) return { body: toBody(result) };
      return headers ? amended(request, { headers: toGraphHeaders(headers) }) : request;
    } catch (error) {
      this.#onError(error);
      return { failure: FETCH_FAILED };
    }
  }

  /** The bytes stay as they are unless the hook gives others, so that long numbers keep their digits. */
  async #reply(body: Buffer, view: HookedRequest): Promise<Buffer> {
    const given = fromBody<Part>(body);
    const { hasNext } = given;
    const result: Part | undefined = (await this.#hooks.onReply?.(given, view)) ?? undefined;
    if (!result) return body;
    // Protocols tell the last part by how it ends.
    const { hasNext: _, ...members } = result;
    return toBody({ ...members, hasNext });
  }

  async *#parts(parts: AsyncIterable<Buffer>, view: HookedRequest): AsyncIterable<Buffer> {
    try {
      for await (const part of parts) yield await this.#reply(part, view);
    } catch (error) {
      this.#onError(error);
      yield FAILED_PART;
    }
  }

  async *#events(events: AsyncIterable<SubscriptionEvent>, view: HookedRequest): AsyncIterable<SubscriptionEvent> {
    try {
      for await (const event of events) yield { ...event, body: await this.#reply(event.body, view) };
    } catch (error) {
      this.#onError(error);
      yield { body: FAILED.body, fatal: true };
    }
  }
}

/** A fetch finds its request by its client, which the operations of an array share. */
function ownClient(shared: Client): Client {
  const own = Object.assign(new Client(), shared);
  own.give = (name, value) => shared.give(name, value);
  shared.onLeave(() => own.leave());
  return own;
}

function viewOf(request: GraphRequest, wanted: readonly string[], context: HookedRequest["context"]): HookedRequest {
  const { query, operationName, variables, profile, scopes, client } = request;
  return {
    query: fromBytes(query),
    operationName: operationName && fromBytes(operationName),
    variables: toPlainValues(variables),
    profile,
    scopes,
    headers: Object.fromEntries(
      Object.entries(client.headers)
        .filter(([name]) => wanted.includes(name))
        .map(([name, value]) => [name, fromBytes(value)]),
    ),
    context,
  };
}
