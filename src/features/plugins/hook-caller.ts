/** Calls one plugin's hooks. A hook that throws, or returns what cannot be used, fails what it was called for. */
import { type RequestError, requestError } from "../../base/errors.ts";
import type { Log } from "../../base/log.ts";
import { suggest } from "../../base/suggest.ts";
import { CLIENT_LEFT, type OperationContext, WAS_CANCELLED } from "../../contracts/operation-context.ts";
import type { HookedRequest, Hooks, NamedPlugin } from "../../contracts/plugin.ts";
import { CANCELLED, DEADLINE_EXCEEDED } from "../../location/fetch-errors.ts";
import { type Awaitable, isPromise } from "./awaitable.ts";
import { requestViews } from "./request-view.ts";
import { isResponse } from "./returned-values.ts";

const ANSWER = ["result", "errors", "status", "headers"];

/** The hooks that an operation meets, each with the keys that it may return. */
export const RETURNED_KEYS = {
  onRequest: [...ANSWER, "variables", "profile", "scopes"],
  onOperation: [...ANSWER, "policies", "labels"],
  onFetch: ["result", "errors", "url", "headers"],
  onFetchReply: ["result", "errors"],
  onError: ["message", "path", "locations", "extensions"],
  onReply: ["data", "errors", "extensions", "incremental", "hasNext"],
  onResponse: ["status", "headers"],
};

export type HookName = keyof typeof RETURNED_KEYS;

export interface PluginObserver {
  readonly log: Log;
  failed(error: unknown, context: OperationContext, where: { readonly plugin: string; readonly hook: HookName }): void;
}

export const HOOK_FAILED = requestError(500, "HOOK_FAILED", "A hook of the router failed.");
const NOT_WAITED_FOR = requestError(CLIENT_LEFT, CANCELLED.code, "The operation was cancelled while a hook ran.");
const TOO_LATE = requestError(504, DEADLINE_EXCEEDED, "The operation's deadline passed while a hook ran.");
/** A hook that makes up keys from clients' values would otherwise fill the log and the memory. */
const MOST_WARNINGS = 100;

export class HookCaller {
  readonly hooks: Hooks;
  /** In lower case. */
  readonly headers: readonly string[];
  readonly #name: string;
  readonly #observer: PluginObserver;
  readonly #viewOf: (context: OperationContext) => HookedRequest;
  readonly #warned = new Set<string>();

  constructor({ name, hooks }: NamedPlugin, observer: PluginObserver) {
    this.hooks = hooks;
    this.headers = hooks.headers?.map((header) => header.toLowerCase()) ?? [];
    this.#name = name;
    this.#observer = observer;
    this.#viewOf = requestViews(this.headers);
  }

  /**
   * `run` calls the hook, and `read` makes sense of an object that it returns. Any other value changes nothing, since an
   * arrow function returns one by accident. Gives a `RequestError` if the hook failed or was not waited for.
   */
  call<Outcome>(
    hook: HookName,
    context: OperationContext,
    run: (request: HookedRequest) => unknown,
    read: (returned: object) => Awaitable<Outcome>,
  ): Awaitable<Outcome | RequestError | undefined> {
    try {
      const given = run(this.#viewOf(context));
      const outcome = isPromise(given)
        ? this.#waitFor(hook, context, given).then((returned) => outcomeOf(returned, context, read))
        : outcomeOf(given, context, read);
      return outcome instanceof Promise ? outcome.catch((error) => this.#fail(hook, context, error)) : outcome;
    } catch (error) {
      return this.#fail(hook, context, error);
    }
  }

  /** Gives the object back, and tells once of each key that means nothing. A bare result has those of a result. */
  keysOf(hook: HookName, returned: object): Readonly<Record<string, unknown>> {
    if (isResponse(returned)) throw new TypeError(`${hook} cannot return a Response.`);
    const known = RETURNED_KEYS[hook];
    const isBare = "errors" in returned && known.includes("errors");
    for (const key of Object.keys(returned)) {
      if (known.includes(key) || (isBare && RETURNED_KEYS.onReply.includes(key))) continue;
      this.warnOnce(hook, key, () => `means nothing. ${suggest(key, known)}`);
    }
    // Any object can be read by keys.
    return returned as Record<string, unknown>;
  }

  warnOnce(hook: HookName, key: string, why: () => string): void {
    const what = `${hook} of ${this.#name} returned the key "${key}"`;
    if (this.#warned.has(what) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(what);
    this.#observer.log.warn({ plugin: this.#name, hook }, `${what}, which ${why()}`);
  }

  #fail(hook: HookName, context: OperationContext, error: unknown): RequestError {
    this.#observer.failed(error, context, { plugin: this.#name, hook });
    return HOOK_FAILED;
  }

  /** Only a hook that makes the operation wait gets a span. */
  #waitFor(hook: HookName, context: OperationContext, work: PromiseLike<unknown>): Promise<unknown> {
    const span = context.trace?.span?.child(hook, "internal", { "serger.plugin": this.#name });
    const waiting = context.unlessCancelled(work);
    if (!span) return waiting;
    waiting.catch(() => span.fail(HOOK_FAILED.code)).then(() => span.end());
    return waiting;
  }
}

function outcomeOf<Outcome>(
  returned: unknown,
  context: OperationContext,
  read: (returned: object) => Awaitable<Outcome>,
): Awaitable<Outcome | RequestError | undefined> {
  if (returned === WAS_CANCELLED) return notWaitedFor(context);
  if (typeof returned !== "object" || returned === null) return undefined;
  if (returned instanceof Error) throw returned;
  const reading = read(returned);
  if (!(reading instanceof Promise)) return reading;
  return context
    .unlessCancelled(reading)
    .then((outcome) => (outcome === WAS_CANCELLED ? notWaitedFor(context) : outcome));
}

const notWaitedFor = ({ cutOff }: OperationContext): RequestError => (cutOff ? TOO_LATE : NOT_WAITED_FOR);
