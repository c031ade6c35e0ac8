/** Carries invalidations out, for `POST /invalidate` and for the library. */
import { hash, timingSafeEqual } from "node:crypto";
import { toBytes } from "../../base/bytes.ts";
import { RETRY_SOON, RequestError, requestError } from "../../base/errors.ts";
import { type Exchange, JSON_HEADERS, sendError } from "../../contracts/exchange.ts";
import { MemoryShare } from "../../contracts/memory.ts";
import type { CacheSchema } from "./cache-schema.ts";
import { readInvalidation } from "./read-invalidation.ts";
import type { Forget, ResponseStore } from "./response-store.ts";

const BODY_SIZE = 1 << 20;
const WRONG_METHOD = requestError(405, "METHOD_NOT_ALLOWED", "Send an invalidation as a POST.", ["allow", "POST"]);
const WRONG_KEY = requestError(
  401,
  "UNAUTHENTICATED",
  "The header authorization must be responseCache.invalidation.key, with nothing before it.",
);
const TOO_LARGE = requestError(413, "BODY_TOO_LARGE", `An invalidation may have ${BODY_SIZE} bytes. Send it in parts.`);
const NOT_CARRIED_OUT = requestError(
  503,
  "INVALIDATION_FAILED",
  "cache.redis did not answer, so other replicas may still serve these entries. Send it again.",
  RETRY_SOON,
);

/** Takes the JSON of the items, and gives how many entries were removed. */
export type Invalidate = (body: Buffer) => Promise<number | RequestError>;

export function invalidator(
  store: ResponseStore,
  schemas: ReadonlyMap<string, CacheSchema>,
  forgetOnAllFronts: Forget,
): Invalidate {
  return async (body) => {
    const invalidation = readInvalidation(body, schemas);
    if (invalidation instanceof RequestError) return invalidation;
    return (await store.invalidate(invalidation, forgetOnAllFronts)) ?? NOT_CARRIED_OUT;
  };
}

/** `failed` answers for a bug. */
export function invalidationEndpoint(
  key: string,
  invalidate: Invalidate,
  failed: (error: unknown) => RequestError,
): (exchange: Exchange) => void {
  // Digests have one length, so not even the key's shows in the time that comparing takes.
  const expected = hash("sha256", toBytes(key), "buffer");

  async function answer(exchange: Exchange, body: Buffer | undefined): Promise<void> {
    const count = body ? await invalidate(body).catch(failed) : TOO_LARGE;
    if (count instanceof RequestError) sendError(exchange, count);
    else exchange.reply(202, JSON_HEADERS, Buffer.from(JSON.stringify({ count })));
  }

  return (exchange) => {
    const given = hash("sha256", exchange.header("authorization") ?? "", "buffer");
    if (exchange.method !== "POST") sendError(exchange, WRONG_METHOD);
    else if (!timingSafeEqual(given, expected)) sendError(exchange, WRONG_KEY);
    else exchange.readBody(BODY_SIZE, new MemoryShare(), (body) => void answer(exchange, body));
  };
}
