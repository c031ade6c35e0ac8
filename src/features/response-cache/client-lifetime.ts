/** Merges the lifetimes of a reply's parts into the `Cache-Control` that the client gets. */
import { amended } from "../../base/amended.ts";
import { hasHeader } from "../../base/header-lists.ts";
import { headerMatcher, isPattern } from "../../base/header-patterns.ts";
import type { NotKept } from "../../contracts/cache-use.ts";
import type { ClientRequest, OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import { StateKey } from "../../contracts/state.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { type Lifetime, stricterScope } from "./lifetime.ts";

/** One for a whole request, since an array of operations has one set of headers. */
export class ClientLifetime {
  static readonly #KEY = new StateKey<ClientLifetime>();
  /** How many of the request's operations have their results. */
  ended = 0;
  /** How many of its fetches have not reached the cache: those that a hook answered, and introspection. */
  unheard = 0;
  #freshUntil: number | undefined;
  #scope: Lifetime["scope"] = "public";
  #isForbidden = false;

  static of(request: ClientRequest): ClientLifetime {
    return ClientLifetime.#KEY.get(request) ?? ClientLifetime.#KEY.set(request, new ClientLifetime());
  }

  add(part: Lifetime | NotKept): void {
    if (typeof part === "string") return void this.forbid();
    this.#freshUntil = Math.min(this.#freshUntil ?? part.freshUntil, part.freshUntil);
    this.#scope = stricterScope(this.#scope, part.scope);
  }

  forbid(): void {
    this.#isForbidden = true;
  }

  makePrivate(): void {
    this.#scope = "private";
  }

  /** `vary` names the headers that would have made another client's reply differ. */
  headers(vary: string): string[] {
    if (this.#isForbidden || this.unheard > 0 || this.#freshUntil === undefined) return ["cache-control", "no-store"];
    const seconds = Math.max(0, Math.ceil((this.#freshUntil - performance.now()) / 1000));
    const own = ["cache-control", `max-age=${seconds}${this.#scope ? `, ${this.#scope}` : ""}`];
    return vary ? [...own, "vary", vary] : own;
  }
}

export interface ClientHeaderSettings {
  /** The client's headers that the router itself answers by. With one of them, a reply is private. */
  readonly identifying: readonly string[];
  /** Those that locations answer by. */
  readonly forwarded: readonly string[];
  /** That of a client of whom nothing is known. */
  readonly defaultProfile: string | undefined;
}

/**
 * A pattern cannot be named in `Vary`, though a reply for which one has matched is private.
 *
 * It stands outside all stages that can refuse an operation or add an error. A hook's own `Cache-Control` stays.
 */
export function cacheControlHeader({ identifying, forwarded, defaultProfile }: ClientHeaderSettings): Stage {
  const vary = [...new Set([...identifying, ...forwarded])].filter((name) => !isPattern(name)).join(", ");
  const identifies = headerMatcher(identifying);

  function dependsOnClient(context: OperationContext, { headers }: Result): boolean {
    const { request, scopes, policies, labels, profile, variables, parameters } = context;
    return (
      scopes !== undefined ||
      (policies?.length ?? 0) + (labels?.length ?? 0) > 0 ||
      // A plugin may have set these two by the client's address or name.
      profile !== defaultProfile ||
      variables !== parameters.variables ||
      Object.keys(request.credentials.headers).some(identifies) ||
      request.replyHeaders?.some(([name]) => name === "set-cookie") ||
      hasHeader(headers, "set-cookie")
    );
  }

  function withHeader(context: OperationContext, result: Result): Result {
    const { request } = context;
    const lifetime = ClientLifetime.of(request);
    // The head of a reply in parts leaves before its last fetch is known.
    if (context.plan?.operation !== "query" || context.plan.mutates || result.errorCount > 0 || result.rest)
      lifetime.forbid();
    else if (dependsOnClient(context, result)) lifetime.makePrivate();
    if (++lifetime.ended < request.operations.length || hasHeader(result.headers, "cache-control")) return result;
    return amended(result, { headers: [...lifetime.headers(vary), ...result.headers] });
  }

  return {
    operation: (next) => (context) =>
      context.request.kind === "http" ? next(context).then((result) => withHeader(context, result)) : next(context),
    source: (next) => ({
      fetch(request) {
        ClientLifetime.of(request.context.request).unheard++;
        return next.fetch(request);
      },
      subscribe: next.subscribe,
    }),
  };
}
