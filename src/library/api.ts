/** The types of a router in the caller's process. */
import type { DocumentNode, GraphQLSchema } from "graphql";
import type { Result, Values } from "../base/plain-values.ts";
import type { Supergraph } from "./supergraph.ts";

export interface RouterOptions<Context = unknown> {
  readonly supergraph: Supergraph;
  /** How each location is reached. One that is left out is asked at the URL that the supergraph gives. */
  readonly locations?: Readonly<Record<string, GraphQLSchema | LocationFunction<Context> | HttpLocation>>;
  /** As in the configuration. */
  readonly limits?: {
    readonly bodySize?: string | number;
    readonly depth?: number;
    readonly tokens?: number;
    readonly cost?: number;
    readonly listSize?: number;
    readonly introspection?: boolean;
    readonly responseSize?: string | number;
    readonly replySize?: string | number;
    readonly subscriptions?: number;
  };
  /** As in the configuration. It lets `fetch` serve the explorer. */
  readonly explorer?: { readonly enabled?: boolean; readonly query?: string };
  readonly planCache?: PlanCache<Context>;
  /** Makes a request's digests, in place of SHA-256 in hex. */
  readonly hash?: (text: string) => string;
  /** Gets each fault of the router's own, and whatever your functions throw. The client is told what it returns. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a hook that only logs has no return statement.
  readonly onError?: (error: unknown, request: RouterRequest<Context>) => string | void;
}

export interface Router<Context = unknown> {
  /** Runs a query or a mutation. What is wrong with it is in the result's `errors`. */
  execute<Data = Record<string, unknown>>(operation: Operation<Context>): Promise<Result<Data>>;
  /** A result for each event of a subscription, or the one result of another operation. */
  subscribe<Data = Record<string, unknown>>(operation: Operation<Context>): AsyncIterableIterator<Result<Data>>;
  /** The plan as `serger plan` prints it, or why there is none. It sends nothing. */
  plan(operation: Operation<Context>): { readonly plan?: string; readonly errors?: Result["errors"] };
  /** Serves GraphQL over HTTP, at whichever path it is mounted. */
  fetch(request: Request, options?: RequestOptions<Context>): Promise<Response>;
  /** Ends its connections, and the operations that are under way. */
  close(): Promise<void>;
}

export interface RequestOptions<Context = unknown> {
  /** For locations in process and for hooks. */
  readonly context?: Context;
  /** A visibility profile, or `*` for the whole graph. */
  readonly profile?: string | undefined;
  /** Left out, the client is not authenticated. */
  readonly scopes?: readonly string[] | undefined;
}

export interface Operation<Context = unknown> extends RequestOptions<Context> {
  readonly query: string | DocumentNode;
  readonly operationName?: string | null | undefined;
  readonly variables?: Values | null | undefined;
  /** For the locations' `forwardHeaders`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** `false` skips validation, for a document that is known to be valid in this profile. */
  readonly validate?: boolean;
  /** Gives the locations' joined replies as they are, with keys and hidden fields. For debugging. */
  readonly unshaped?: boolean;
  readonly signal?: AbortSignal | undefined;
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

type LocationResult = Result<unknown> | AsyncIterable<Result<unknown>>;

/** These mean what they do in the configuration. */
export interface HttpLocation {
  readonly url?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly forwardHeaders?: readonly string[];
  readonly timeout?: string;
  readonly retries?: number;
  readonly dedupe?: boolean;
  readonly http2?: boolean;
  readonly subscriptions?: { readonly protocol?: "ws" | "sse"; readonly url?: string };
}

/** A store behind the router's own cache. `key` tells all plans apart. A text that does not fit the request is ignored. */
export interface PlanCache<Context = unknown> {
  read(request: RouterRequest<Context>, key: string): StoredPlan | Promise<StoredPlan>;
  write(request: RouterRequest<Context>, key: string, plan: string): unknown;
}

type StoredPlan = string | null | undefined;
