/** Authenticates clients by a JWT. */

import { LRUCache } from "lru-cache";
import { amended } from "../../base/amended.ts";
import { type Claims, claimAt, claimText } from "../../base/claims.ts";
import { RequestError, requestError } from "../../base/errors.ts";
import type { ClientRequest, HeaderValues, OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import { StateKey } from "../../contracts/state.ts";
import { claimKey } from "../../location/headers.ts";
import { type RunOperation, refuseRequest, type Stage } from "../../pipeline/stage.ts";
import type { TokenSettings } from "./token-settings.ts";

/** What a valid token says of its client. */
interface Bearer {
  readonly claims: Claims;
  readonly scopes: readonly string[];
  /** The claims that go to locations. */
  readonly headers: HeaderValues;
  /** As `Date.now()` counts. Nothing may be served to the client after that. */
  readonly expires: number;
}

const KEPT_BYTES = 16 << 20;
const ENTRY_BYTES = 512;
/** A WebSocket's token is judged once, and holds for its operations until it expires. */
const OF_SOCKET = new StateKey<Bearer>();
const LONGEST_TIMER = 2 ** 31 - 1;
const BEARER = /^bearer(?:\s+|$)/i;

const NO_TOKEN = requestError(401, "UNAUTHENTICATED", "This graph needs a bearer token.", [
  "www-authenticate",
  "Bearer",
]);

/** `passed` are the claims that go to locations. */
export function tokens(settings: TokenSettings, passed: readonly string[], warn: (cause: string) => void): Stage {
  const { header, required, scopesClaim, clockTolerance, refresh } = settings;
  const verifier = import("./verify.ts").then((module) => module.verifier(settings, warn));
  // A signature takes longer to check than a small request takes to serve.
  const verified = new LRUCache<string, Bearer>({
    maxSize: KEPT_BYTES,
    sizeCalculation: (_, token) => ENTRY_BYTES + 3 * token.length,
    ttl: refresh,
  });

  // The operations of an array, or of a burst, share one check.
  const verifying = new Map<string, Promise<Bearer | RequestError>>();

  async function verify(token: string): Promise<Bearer | RequestError> {
    const claims = await (await verifier)(token);
    if (claims instanceof RequestError) return claims;
    const headers = passed.flatMap((name) => {
      const text = claimText(claims, name);
      return text === undefined ? [] : [[claimKey(name), text] as const];
    });
    const bearer = {
      claims,
      headers: Object.fromEntries(headers),
      scopes: scopesIn(claimAt(claims, scopesClaim)),
      expires: Number(claims.exp) * 1000 + clockTolerance,
    };
    verified.set(token, bearer);
    return bearer;
  }

  function tokenOf({ credentials }: ClientRequest): string | undefined {
    const given = credentials.headers[header];
    // Another scheme, such as Basic, is meant for a location.
    return given === undefined || (header === "authorization" && !BEARER.test(given))
      ? undefined
      : given.replace(BEARER, "");
  }

  function bearerOf(request: ClientRequest): Bearer | RequestError | Promise<Bearer | RequestError> | undefined {
    const token = tokenOf(request);
    if (token === undefined) return required ? NO_TOKEN : undefined;
    const known = (request.socket && OF_SOCKET.get(request.socket)) ?? verified.get(token);
    if (known && known.expires > Date.now()) return known;
    const pending = verifying.get(token) ?? verify(token).finally(() => verifying.delete(token));
    verifying.set(token, pending);
    return pending;
  }

  return {
    headers: [header],
    checksSockets: true,
    begin(request, { method }) {
      // Where the verdict needs no wait, the body is not even read.
      if (method === "POST" && required && tokenOf(request) === undefined) request.refusal ??= NO_TOKEN;
    },
    operation: (next) => (context) => {
      const bearer = bearerOf(context.request);
      return bearer instanceof Promise
        ? bearer.then((known) => proceed(context, known, next))
        : proceed(context, bearer, next);
    },
  };
}

function proceed(
  context: OperationContext,
  bearer: Bearer | RequestError | undefined,
  next: RunOperation,
): Promise<Result> {
  if (!bearer) return next(context);
  if (bearer instanceof RequestError) return refuseRequest(context, bearer);
  const { request, capabilities } = context;
  context.claims = bearer.claims;
  context.scopes ??= bearer.scopes;
  context.headers = amended(context.headers, bearer.headers);
  // A socket ends as a whole, with the subscriptions that are on it.
  if (request.kind === "socket")
    request.onEnd(atExpiry(OF_SOCKET.set(request, bearer), () => request.interrupt?.("expired")));
  if (!capabilities.subscriptions || request.socket) return next(context);
  return next(context).then((result) => {
    if (result.events && !context.cancelled) context.onCancel(atExpiry(bearer, () => context.cancel()));
    return result;
  });
}

/** Gives the function that stops the timer. */
function atExpiry({ expires }: Bearer, end: () => void): () => void {
  const timer = setTimeout(end, Math.max(0, Math.min(expires - Date.now(), LONGEST_TIMER)));
  return () => clearTimeout(timer);
}

function scopesIn(claim: unknown): string[] {
  const scopes: unknown[] = typeof claim === "string" ? claim.split(" ") : Array.isArray(claim) ? claim : [];
  return scopes.flatMap((scope) => (typeof scope === "string" && scope ? scope : []));
}
