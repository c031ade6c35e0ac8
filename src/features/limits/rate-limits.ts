/** Says by which name each rate limit counts a client. The counts are the process's, in `Counter`. */
import { claimText } from "../../base/claims.ts";
import { type RequestError, requestError } from "../../base/errors.ts";
import type { Credentials, OperationContext } from "../../contracts/operation-context.ts";
import { StateKey } from "../../contracts/state.ts";
import { refuseRequest, type Stage } from "../../pipeline/stage.ts";

/** With neither `header` nor `claim`, or for a client that lacks it, it counts by address. */
export interface RateLimit {
  readonly requests: number;
  /** In milliseconds, and a whole number of seconds. */
  readonly per: number;
  readonly header?: string | undefined;
  readonly claim?: string | undefined;
  /** How many proxies in front of the router each add to `x-forwarded-for`. */
  readonly proxies: number;
}

/** Plain data, which crosses threads. */
export interface Charge {
  readonly limit: RateLimit;
  readonly name: string | undefined;
  readonly address: string;
}

/** Gives the milliseconds until the client may ask again, or 0 if it is within all limits. */
export type Count = (charges: readonly Charge[], operations: number) => Promise<number>;

export function rateLimits(limits: readonly RateLimit[], count: Count, onError: (error: unknown) => void): Stage {
  /** An array is counted once, for all of its operations, so that it runs whole or not at all. */
  const verdict = new StateKey<Promise<RequestError | undefined>>();

  async function charge({
    request: { credentials, operations },
    claims,
  }: OperationContext): Promise<RequestError | undefined> {
    const charges = limits.map((limit) => ({
      limit,
      name: claims && limit.claim ? claimText(claims, limit.claim) : limit.header && credentials.headers[limit.header],
      address: addressOf(credentials, limit.proxies),
    }));
    const wait = await count(charges, operations.length).catch(onError);
    return wait ? tooMany(Math.ceil(wait / 1000)) : undefined;
  }

  return {
    headers: limits.flatMap(({ header, proxies }) => [header ?? [], proxies > 0 ? "x-forwarded-for" : []].flat()),
    readsAddress: true,
    operation: (next) => async (context) => {
      if (context.request.isRenewal) return next(context);
      const refusal = await (verdict.get(context.request) ?? verdict.set(context.request, charge(context)));
      return refusal ? refuseRequest(context, refusal) : next(context);
    },
  };
}

/** Counts from the right, since all to the left of what our own proxies added is the client's to make up. */
function addressOf({ headers, address }: Credentials, proxies: number): string {
  const chain = proxies === 0 ? undefined : headers["x-forwarded-for"];
  return chain?.split(",").at(-proxies)?.trim() || address;
}

function tooMany(seconds: number): RequestError {
  const message = `This client has sent too many requests. Try again in ${seconds} s.`;
  return requestError(429, "RATE_LIMITED", message, ["retry-after", String(seconds)]);
}
