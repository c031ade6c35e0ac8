/** Authenticates clients by a JWT. */

import type { JSONWebKeySet } from "jose";
import { LRUCache } from "lru-cache";
import { amended } from "../../base/amended.ts";
import { isRecord, own, toBytes } from "../../base/bytes.ts";
import { claimKey } from "../../location/headers.ts";
import { Rejection } from "../../transport/http/rejection.ts";
import type { Admission, Gate, Identity } from "./gate.ts";

/** Times are in milliseconds. */
export interface TokenSettings {
  /** A URL, or the keys themselves. */
  readonly jwks: string | JSONWebKeySet;
  readonly issuer?: string[] | undefined;
  readonly audience?: string[] | undefined;
  readonly algorithms: string[];
  readonly header: string;
  readonly scopesClaim: string;
  /** Whether a client without a token is refused. */
  readonly required: boolean;
  readonly clockTolerance: number;
  /** How long keys, and tokens that they verified, are trusted without another look. */
  readonly refresh: number;
}

export type Claims = Readonly<Record<string, unknown>>;

/** What a valid token adds to an identity. */
type Bearer = Pick<Identity, "headers" | "scopes" | "claims"> & { readonly expires: number };

const KEPT_BYTES = 16 << 20;
const ENTRY_BYTES = 512;
const BEARER = /^bearer(?:\s+|$)/i;

const NO_TOKEN = new Rejection(401, "UNAUTHENTICATED", "This graph needs a bearer token.", [
  "www-authenticate",
  "Bearer",
]);

/** `passed` are the claims that go to locations. */
export function withTokens(
  gate: Gate,
  settings: TokenSettings,
  passed: readonly string[],
  warn: (cause: string) => void,
): Gate {
  const { header, required, scopesClaim, clockTolerance, refresh } = settings;
  const verifier = import("./verify.ts").then((module) => module.verifier(settings, warn));
  // A signature takes longer to check than a small request takes to serve.
  const verified = new LRUCache<string, Bearer>({
    maxSize: KEPT_BYTES,
    sizeCalculation: (_, token) => ENTRY_BYTES + 3 * token.length,
    ttl: refresh,
  });

  async function verify(token: string): Promise<Bearer | Rejection> {
    const claims = await (await verifier)(token);
    if (claims instanceof Rejection) return claims;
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

  function bearerOf(given: string | undefined): Bearer | Rejection | Promise<Bearer | Rejection> | undefined {
    // Another scheme, such as Basic, is meant for a location.
    if (given === undefined || (header === "authorization" && !BEARER.test(given)))
      return required ? NO_TOKEN : undefined;
    const token = given.replace(BEARER, "");
    const known = verified.get(token);
    return known && known.expires > Date.now() ? known : verify(token);
  }

  return {
    admit(credentials) {
      const [inner, bearer] = [gate.admit(credentials), bearerOf(credentials.header(header))];
      if (!(inner instanceof Promise || bearer instanceof Promise)) return joined(inner, bearer);
      return Promise.all([inner, bearer]).then((both) => joined(...both));
    },
  };
}

function joined(inner: Admission, bearer: Bearer | Rejection | undefined): Admission {
  if (!bearer || inner instanceof Rejection) return inner;
  return bearer instanceof Rejection
    ? bearer
    : amended(amended(inner, bearer), { headers: amended(inner.headers, bearer.headers) });
}

/** By its whole name, which is often a URL, or else by a path with dots. */
function claimAt(claims: Claims, name: string): unknown {
  const follow = (value: unknown, step: string): unknown => (isRecord(value) ? own(value, step) : undefined);
  return own(claims, name) ?? name.split(".").reduce(follow, claims);
}

/** As a header's value: a string as it is, and as JSON all else, with the strings that a header would not keep whole. */
export function claimText(claims: Claims, name: string): string | undefined {
  const value = claimAt(claims, name);
  if (value === undefined || value === null) return undefined;
  const isPlain = typeof value === "string" && !/[\p{Cc}\p{Cs}]|^\s|\s$/u.test(value);
  return toBytes(isPlain ? value : JSON.stringify(value).replaceAll("\x7f", "\\u007f"));
}

function scopesIn(claim: unknown): string[] {
  const scopes: unknown[] = typeof claim === "string" ? claim.split(" ") : Array.isArray(claim) ? claim : [];
  return scopes.flatMap((scope) => (typeof scope === "string" && scope ? scope : []));
}
