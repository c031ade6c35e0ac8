/**
 * A user's plugin: a module that the configuration names, or one of `plugins` in the library. docs/guides/hooks.md
 * describes it.
 */
import type { PlainResult, ResultError, Values } from "../base/plain-values.ts";
import type { ClientIdentity } from "./operation-context.ts";
import { StateKey } from "./state.ts";

/** All plugins share one `context` for an operation. */
export const PLUGIN_CONTEXT = new StateKey<HookedRequest["context"]>();

// biome-ignore lint/suspicious/noConfusingVoidType: a hook that changes nothing has no return statement.
type Returned<Value> = Value | void | Promise<Value | void>;

export interface Hooks {
  /** The client's headers that the hooks read. A name may have one `*`. */
  readonly headers?: readonly string[];
  /** Before an operation is planned. Unless it answers, what it returns replaces the request's own. */
  onRequest?(request: HookedRequest): Returned<HookAnswer | RequestChanges>;
  /** Once the operation is known to be valid. Unless it answers, it returns the names that hold for this request. */
  onOperation?(request: HookedOperation): Returned<HookAnswer | Grants>;
  /** Before a location is asked. A `result` or a `Response` answers in its place. */
  onFetch?(fetch: HookedFetch, request: HookedRequest): Returned<FetchChanges | Response>;
  /** When a location has answered or failed. A `result` replaces its reply. */
  onFetchReply?(reply: HookedFetchReply, request: HookedRequest): Returned<{ readonly result?: PlainResult }>;
  /** For each error on its way to the client. What it returns goes instead. */
  onError?(error: ResultError, request: HookedRequest): Returned<ResultError>;
  /** Before a reply, a part of one or an event goes to the client. What it returns goes instead. */
  onReply?(result: PlainResult, request: HookedRequest): Returned<PlainResult>;
  /** Once for an operation, before its first result is sent. */
  onResponse?(response: HookedResponse, request: HookedRequest): Returned<ReplyHead>;
  /** Before its first request, and after its last. */
  onStart?(): unknown;
  onStop?(): unknown;
}

/** A module's default export, which makes its hooks from the `options` in the configuration. */
export type PluginFactory<Options = Values> = (options: Options) => Hooks | Promise<Hooks>;

/** Hooks, with the name that logs and metrics know them by. */
export interface NamedPlugin {
  readonly name: string;
  readonly hooks: Hooks;
}

export interface HookedRequest {
  readonly id: string;
  readonly query: string;
  readonly documentId: string | undefined;
  readonly operationName: string | undefined;
  /** Undefined until the operation is known to be valid. */
  readonly operationType: "query" | "mutation" | "subscription" | undefined;
  readonly variables: Values;
  readonly profile: string | undefined;
  readonly scopes: readonly string[] | undefined;
  /** Those of its verified token. */
  readonly claims: Values | undefined;
  /** The IP address of the other end of the connection. */
  readonly address: string;
  readonly client: ClientIdentity;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  /** Aborts when nobody waits for the hook any more. */
  readonly signal: AbortSignal;
  /** Starts empty, and is the same object for all hooks of one operation. */
  readonly context: Record<string, unknown>;
}

export interface HookedOperation extends HookedRequest {
  readonly operationType: "query" | "mutation" | "subscription";
  /** Those that the operation meets. A `percent(n)` is not among the labels, since the router decides it. */
  readonly policies: readonly string[];
  readonly labels: readonly string[];
}

export interface HookedFetch {
  readonly location: string;
  /** A location in this process has none. */
  readonly url: string | undefined;
  readonly query: string;
  readonly variables: Values;
}

export interface HookedFetchReply {
  readonly location: string;
  /** Undefined where no HTTP reply came. */
  readonly status: number | undefined;
  /** By lower-case name. Repeated ones are joined by commas. */
  readonly headers: Readonly<Record<string, string>>;
  readonly result: PlainResult;
}

export interface HookedResponse {
  readonly status: number;
  readonly errorCount: number;
}

export interface ReplyHead {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string | readonly string[] | undefined>> | Headers;
}

/** Answers the operation at once. */
export type HookAnswer =
  (ReplyHead & { readonly result: PlainResult }) | (ReplyHead & { readonly errors: readonly ResultError[] }) | Response;

export interface RequestChanges {
  readonly variables?: Values;
  readonly profile?: string;
  readonly scopes?: readonly string[];
}

export interface Grants {
  readonly policies?: readonly string[];
  readonly labels?: readonly string[];
}

export interface FetchChanges {
  readonly result?: PlainResult;
  readonly url?: string | URL;
  readonly headers?: Readonly<Record<string, string>> | Headers;
}
