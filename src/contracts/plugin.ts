/** A user's plugin: the module that the configuration names under `hooks`, or one of `plugins` in the library. docs/hooks.md describes it. */
import type { PlainResult, Values } from "../base/plain-values.ts";
import { StateKey } from "./state.ts";

/** All plugins share one `context` for an operation. */
export const PLUGIN_CONTEXT = new StateKey<HookedRequest["context"]>();

// biome-ignore lint/suspicious/noConfusingVoidType: a hook that changes nothing has no return statement.
type Answer<Value> = Value | void | Promise<Value | void>;

export interface Hooks {
  /** The client's headers that the hooks read. */
  readonly headers?: readonly string[];
  /** Before an operation is planned. A `result` answers it at once, and the rest replace the request's own. */
  onRequest?(request: HookedRequest): Answer<{
    readonly result?: PlainResult;
    readonly variables?: Values;
    readonly profile?: string;
    readonly scopes?: readonly string[];
  }>;
  /** Before a location is asked. A `result` answers in its place. */
  onFetch?(
    fetch: { readonly location: string; readonly query: string; readonly variables: Values },
    request: HookedRequest,
  ): Answer<{ readonly result?: PlainResult; readonly headers?: Readonly<Record<string, string>> }>;
  /** Before a reply, a part of one or an event goes to the client. What it returns goes instead. */
  onReply?(result: PlainResult, request: HookedRequest): Answer<PlainResult>;
}

export interface HookedRequest {
  readonly query: string;
  readonly operationName: string | undefined;
  readonly variables: Values;
  readonly profile: string | undefined;
  readonly scopes: readonly string[] | undefined;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  /** Starts empty, and is the same object for all hooks of one operation. */
  readonly context: Record<string, unknown>;
}
