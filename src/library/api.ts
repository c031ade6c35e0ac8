/** The types of a router in the caller's process. */
import type { DocumentNode, GraphQLSchema } from "graphql";
import type { Log } from "../base/log.ts";
import type { PlainResult, Values } from "../base/plain-values.ts";
import type { Hooks } from "../contracts/plugin.ts";
import type { HttpLocation, SharedOptions } from "./option-types.ts";
import type { PublicSupergraph } from "./supergraph.ts";

/** Beside these, it has the keys of the configuration that make sense in a process. */
export interface RouterOptions<Context = unknown> extends SharedOptions {
  readonly supergraph: PublicSupergraph;
  /** How each location is reached. One that is left out is asked at the URL that the supergraph gives. */
  readonly locations?: Readonly<Record<string, GraphQLSchema | LocationFunction<Context> | HttpLocation>>;
  /** Each has the hooks of a plugin's module. They run in order on the way in, and in reverse on the way out. */
  readonly plugins?: readonly Hooks[];
  /** Gets the router's log lines. A logger of pino's fits. Without this or `log`, nothing is logged. */
  readonly logger?: Log;
  readonly planCache?: PlanStore<Context>;
  /** Makes a request's digests, in place of SHA-256 in hex. */
  readonly hash?: (text: string) => string;
  /** Gets each fault of the router's own, and whatever your functions throw. The client is told what it returns. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a hook that only logs has no return statement.
  readonly onError?: (error: unknown, request: RouterRequest<Context>) => string | void;
}

export interface Router<Context = unknown> {
  /** Runs a query or a mutation. What is wrong with it is in the result's `errors`. */
  execute<Data = Record<string, unknown>>(
    operation: Operation<Context> | PersistedOperation<Context>,
  ): Promise<PlainResult<Data>>;
  /** A result for each event of a subscription, or the one result of another operation. */
  subscribe<Data = Record<string, unknown>>(
    operation: Operation<Context> | PersistedOperation<Context>,
  ): AsyncIterableIterator<PlainResult<Data>>;
  /** The plan as `serger plan` prints it, or why there is none. It sends nothing. */
  plan(operation: Operation<Context>): { readonly plan?: string; readonly errors?: PlainResult["errors"] };
  /** Serves GraphQL over HTTP, at whichever path it is mounted. */
  fetch(request: Request, options?: RequestOptions<Context>): Promise<Response>;
  /**
   * Removes entries from the response cache, as `POST /invalidate` does. It rejects with a TypeError for a bad item,
   * and with an Error if Redis could not be told.
   */
  invalidate(items: readonly InvalidationItem[]): Promise<{ readonly count: number }>;
  /** Its metrics, in Prometheus's text format. */
  metrics(): string;
  /** Ends its connections, and the operations that are under way. */
  close(): Promise<void>;
}

type InvalidationItem =
  | { readonly kind: "subgraph"; readonly subgraph: string }
  | { readonly kind: "type"; readonly subgraph: string; readonly type: string }
  | { readonly kind: "entity"; readonly subgraph: string; readonly type: string; readonly key: Values }
  | { readonly kind: "cache_tag"; readonly subgraphs: readonly string[]; readonly cache_tag: string };

export interface RequestOptions<Context = unknown> {
  /** For locations in process and for hooks. */
  readonly context?: Context;
  /** A visibility profile, or `*` for the whole graph. */
  readonly profile?: string | undefined;
  /** Left out, the client has those of its token, or is not authenticated. */
  readonly scopes?: readonly string[] | undefined;
  /** The client's IP address, for rate limits and plugins. Calls that have none share one count. */
  readonly address?: string | undefined;
}

export interface Operation<Context = unknown> extends RequestOptions<Context> {
  readonly query: string | DocumentNode;
  readonly operationName?: string | null | undefined;
  readonly variables?: Values | null | undefined;
  /** The client's headers, for tokens, profiles, rate limits, plugins and `forwardHeaders`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** `false` skips validation, for a document that is known to be valid in this profile. */
  readonly validate?: boolean;
  /** Gives the locations' joined replies as they are, with keys and hidden fields. For debugging. */
  readonly unshaped?: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** An operation that names a document of a manifest. */
export interface PersistedOperation<Context = unknown> extends Omit<Operation<Context>, "query"> {
  readonly documentId: string;
}

/** A client's request, as locations in process and hooks see it. */
export interface RouterRequest<Context = unknown> {
  readonly document: string;
  /** One spelling for white space, commas and comments. */
  readonly normalizedDocument: string;
  readonly digest: string;
  readonly normalizedDigest: string;
  readonly operationName: string | undefined;
  readonly variables: Values;
  readonly profile: string | undefined;
  readonly context: Context;
  /** Aborts when the client has left. */
  readonly signal: AbortSignal;
}

/** For a subscription it gives an async iterable. */
export type LocationFunction<Context = unknown> = (
  document: string,
  variables: Values,
  request: RouterRequest<Context>,
) => LocationResult | Promise<LocationResult>;

type LocationResult = PlainResult<unknown> | AsyncIterable<PlainResult<unknown>>;

/** A store behind the router's own cache. `key` tells all plans apart. A text that does not fit the request is ignored. */
export interface PlanStore<Context = unknown> {
  read(request: RouterRequest<Context>, key: string): StoredPlan | Promise<StoredPlan>;
  write(request: RouterRequest<Context>, key: string, plan: string): unknown;
}

type StoredPlan = string | null | undefined;
