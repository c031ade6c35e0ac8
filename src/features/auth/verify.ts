/** Checks a token's signature and claims with jose, which is loaded only where tokens are read. */

import {
  createLocalJWKSet,
  createRemoteJWKSet,
  customFetch,
  errors,
  type FetchImplementation,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
  jwtVerify,
} from "jose";
import type { Claims } from "../../base/claims.ts";
import { RETRY_SOON, type RequestError, requestError } from "../../base/errors.ts";
import { throttled } from "../../base/throttle.ts";
import { waitAtMost } from "../../base/wait-at-most.ts";
import type { TokenSettings } from "./token-settings.ts";

/** The least milliseconds between two fetches of the keys, so that made-up key ids cannot flood their server. */
const COOLDOWN = 1000;
/** How many milliseconds of a fetch the tokens wait for, where the last keys could serve them. */
const PATIENCE = 500;
const MOST_REDIRECTS = 5;
const QUIET_TIME = 30_000;

const NO_KEYS = requestError(503, "KEYS_UNAVAILABLE", "The router cannot get the keys that verify tokens.", RETRY_SOON);

/** The last keys from each URL. They outlive a reload, which must not fail clients while the keys' server is down. */
const lastKeys = new Map<string, JWTVerifyGetKey>();

class NoKeys extends Error {}

/** What it gives never rejects. */
export function verifier(
  { jwks, issuer, audience, algorithms, clockTolerance, refresh }: TokenSettings,
  warn: (cause: string) => void,
): (token: string) => Promise<Claims | RequestError> {
  const keys = typeof jwks === "string" ? remoteKeys(jwks, refresh, warn) : createLocalJWKSet(jwks);
  const options = { issuer, audience, algorithms, clockTolerance: clockTolerance / 1000, requiredClaims: ["exp"] };
  return (token) =>
    verify(token, keys, options).catch((error) => (error instanceof NoKeys ? NO_KEYS : refusalFor(error)));
}

async function verify(token: string, keys: JWTVerifyGetKey, options: JWTVerifyOptions): Promise<Claims> {
  try {
    return (await jwtVerify(token, keys, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // A token with no key id may be signed by any of the keys.
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (fault) {
        if (!(fault instanceof errors.JWSSignatureVerificationFailed)) throw fault;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

/** Follows redirects, but never from HTTPS to HTTP, where anyone on the way could put in keys. */
const following: FetchImplementation = async (first, options) => {
  for (let url = new URL(first), redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const reply = await fetch(url, options);
    const target = reply.status >= 300 && reply.status < 400 && reply.headers.get("location");
    if (!target) return reply;
    await reply.body?.cancel();
    const next = new URL(target, url);
    if (next.protocol !== "https:" && next.protocol !== url.protocol)
      throw new Error("it redirects to a URL without TLS");
    url = next;
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
};

/** Stale keys serve only while fetching fails or hangs, and then no token waits for the next try. */
function remoteKeys(url: string, refresh: number, warn: (cause: string) => void): JWTVerifyGetKey {
  const remote = createRemoteJWKSet(new URL(url), { [customFetch]: following });
  let fetching: Promise<boolean> = Promise.resolve(false);
  /** Ends with the latest fetch, or when that has taken too long. */
  let briefly: Promise<unknown> = fetching;
  const tell = throttled<string>(QUIET_TIME, (cause) => warn(cause));
  let [nextTry, staleAt] = [0, 0];
  let isFailing = false;

  async function load(): Promise<boolean> {
    try {
      await remote.reload();
      lastKeys.set(url, createLocalJWKSet(remote.jwks() ?? { keys: [] }));
      staleAt = performance.now() + refresh;
      isFailing = false;
      return true;
    } catch (error) {
      isFailing = true;
      tell(error instanceof Error ? String(error.cause ?? error.message) : String(error));
      return false;
    } finally {
      nextTry = performance.now() + COOLDOWN;
    }
  }

  /** Whether the latest fetch worked. */
  function fetchKeys(): Promise<boolean> {
    if (performance.now() < nextTry) return fetching;
    nextTry = Number.POSITIVE_INFINITY;
    fetching = load();
    briefly = waitAtMost(PATIENCE, fetching);
    return fetching;
  }

  void fetchKeys();
  return async (header, token) => {
    if (performance.now() >= staleAt) {
      void fetchKeys();
      if (!isFailing) await briefly;
    }
    try {
      const known = lastKeys.get(url);
      if (known) return await known(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
    }
    const fresh = (await fetchKeys()) && lastKeys.get(url);
    if (!fresh) throw new NoKeys();
    return fresh(header, token);
  };
}

function refusalFor(error: unknown): RequestError {
  const reason =
    error instanceof errors.JWTExpired
      ? "has expired. Get a new one"
      : error instanceof errors.JWTClaimValidationFailed
        ? `${error.reason === "missing" ? "lacks the" : "has a wrong"} "${error.claim}" claim`
        : error instanceof errors.JWSInvalid || error instanceof errors.JWTInvalid
          ? "is no signed JWT"
          : "is not signed by a key and algorithm that the router trusts";
  return requestError(401, "UNAUTHENTICATED", `The token ${reason}.`, [
    "www-authenticate",
    'Bearer error="invalid_token"',
  ]);
}
