/**
 * The options of `createRouter` that are keys of the configuration too. They mean the same: see
 * docs/reference/configuration.md.
 */

/** Bytes, or text such as "2mb". */
type Size = string | number;
/** Such as "500ms" or "30s". */
type Time = string;
type OneOrMore<Item> = Item | readonly Item[];
type Names = Readonly<Record<string, string>>;
type HeaderRule = string | { readonly from: string; readonly to?: string; readonly default?: string };

interface LocationDefaults {
  readonly headers?: Names;
  readonly forwardHeaders?: readonly HeaderRule[];
  readonly claimHeaders?: Names;
  readonly returnHeaders?: readonly HeaderRule[];
  readonly errors?: { readonly mask?: boolean; readonly keep?: OneOrMore<string>; readonly status?: OneOrMore<number> };
  readonly returnExtensions?: OneOrMore<string>;
  readonly timeout?: Time;
  readonly retries?: number;
  readonly breaker?: { readonly failures?: number; readonly pause?: Time };
  readonly dedupe?: boolean;
  readonly cache?:
    | boolean
    | { readonly ttl?: Time; readonly staleIfError?: Time; readonly ignoreHeaders?: OneOrMore<string> };
  readonly uploads?: boolean;
  readonly inflight?: number;
  readonly calls?: { readonly concurrent?: number; readonly perOperation?: number };
  readonly connections?: number;
  readonly keepAlive?: { readonly idle?: Time; readonly lifetime?: Time };
  readonly http2?: boolean;
  readonly tls?: { readonly [key in "ca" | "cert" | "key" | "passphrase" | "serverName"]?: string };
  readonly subscriptions?: { readonly protocol?: "ws" | "legacy-ws" | "sse" };
}

export interface HttpLocation extends LocationDefaults {
  readonly url?: string;
  readonly socket?: string;
  /** These two are for a REST location. */
  readonly sources?: Readonly<Record<string, { readonly url?: string; readonly config?: object }>>;
  readonly env?: OneOrMore<string>;
  readonly subscriptions?: { readonly protocol?: "ws" | "legacy-ws" | "sse"; readonly url?: string };
}

export interface SharedOptions {
  readonly defaults?: LocationDefaults;
  readonly limits?: {
    readonly bodySize?: Size;
    readonly depth?: number;
    readonly tokens?: number;
    readonly deadline?: Time;
    readonly cost?: number | "measure";
    readonly listSize?: number;
    readonly introspection?: boolean;
    readonly responseSize?: Size;
    readonly replySize?: Size;
    readonly memory?: Size;
    /** Unlike the daemon's, it has no bound unless it is set. */
    readonly inflight?: number;
    readonly batch?: number;
    readonly subscriptions?: number;
    readonly subscriptionBuffer?: Size;
  };
  readonly jwt?: {
    readonly jwks: string;
    readonly issuer?: OneOrMore<string>;
    readonly audience?: OneOrMore<string>;
    readonly algorithms?: OneOrMore<string>;
    readonly header?: string;
    readonly scopesClaim?: string;
    readonly required?: boolean;
    readonly clockTolerance?: Time;
    readonly refresh?: Time;
  };
  readonly access?: Readonly<Record<string, "authenticated" | { readonly scopes: OneOrMore<OneOrMore<string>> }>>;
  readonly visibility?: {
    readonly header?: string;
    readonly claim?: string;
    readonly default?: string;
    readonly tags?: Readonly<
      Record<string, { readonly include?: OneOrMore<string>; readonly exclude?: OneOrMore<string> }>
    >;
  };
  readonly rateLimits?: OneOrMore<{
    readonly requests: number;
    readonly per: Time;
    readonly header?: string;
    readonly claim?: string;
    readonly proxies?: number;
  }>;
  readonly persisted?: {
    readonly automatic?: boolean;
    readonly size?: Size;
    readonly manifests?: OneOrMore<string>;
    readonly only?: boolean;
  };
  readonly cache?: { readonly size?: Size; readonly redis?: string; readonly prefix?: string; readonly timeout?: Time };
  readonly responseCache?:
    | boolean
    | { readonly size?: Size; readonly redis?: boolean; readonly invalidation?: { readonly key: string } };
  readonly cacheControl?: boolean;
  readonly cors?: {
    readonly origins: OneOrMore<string>;
    readonly credentials?: boolean;
    readonly headers?: OneOrMore<string>;
    readonly exposeHeaders?: OneOrMore<string>;
    readonly maxAge?: Time;
  };
  readonly replyHeaders?: Names;
  readonly compression?: boolean;
  /** It lets `fetch` serve the explorer. */
  readonly explorer?: { readonly enabled?: boolean; readonly query?: string };
  readonly log?: {
    readonly level?: "info" | "warn" | "error" | "silent";
    readonly format?: "auto" | "json" | "text";
    readonly operations?: boolean;
  };
  readonly metrics?: { readonly operations?: number; readonly clients?: number };
  /** `close()` stores and sends what is left. */
  readonly usage?: {
    readonly folder?: string;
    readonly redis?: boolean;
    readonly days?: number;
    readonly clients?: number;
    readonly hive?: { readonly token: string; readonly target?: string; readonly url?: string };
  };
  readonly shadow?: {
    readonly url: string;
    readonly sample?: number;
    readonly headers?: Names;
    readonly forwardHeaders?: OneOrMore<string>;
    readonly ignore?: OneOrMore<string>;
    readonly timeout?: Time;
    readonly inflight?: number;
    readonly replySize?: Size;
  };
}
