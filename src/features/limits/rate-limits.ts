/** Says by which name each rate limit counts a client. The counts are the process's, in `Counter`. */

import { amended } from "../../base/amended.ts";
import { Rejection } from "../../transport/http/rejection.ts";
import type { Admission, Credentials, Gate } from "../auth/gate.ts";
import { claimText } from "../auth/tokens.ts";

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

export function withRateLimits(
  gate: Gate,
  limits: readonly RateLimit[],
  count: Count,
  onError: (error: unknown) => void,
): Gate {
  const spend = async (charges: readonly Charge[], operations: number): Promise<Rejection | undefined> => {
    const wait = await count(charges, operations).catch(onError);
    return wait ? tooMany(Math.ceil(wait / 1000)) : undefined;
  };
  return {
    admit(credentials) {
      const shown = limits.map((limit) => ({
        limit,
        name: limit.header && credentials.header(limit.header),
        address: addressOf(credentials, limit.proxies),
      }));
      const limited = (admission: Admission): Admission => {
        if (admission instanceof Rejection) return admission;
        const { claims } = admission;
        const charges = shown.map((charge) =>
          claims && charge.limit.claim ? { ...charge, name: claimText(claims, charge.limit.claim) } : charge,
        );
        return amended(admission, { spend: (operations) => spend(charges, operations) });
      };
      const admission = gate.admit(credentials);
      return admission instanceof Promise ? admission.then(limited) : limited(admission);
    },
  };
}

/** Counts from the right, since all to the left of what our own proxies added is the client's to make up. */
function addressOf(credentials: Credentials, proxies: number): string {
  const chain = proxies === 0 ? undefined : credentials.header("x-forwarded-for");
  return chain?.split(",").at(-proxies)?.trim() || credentials.address();
}

function tooMany(seconds: number): Rejection {
  const message = `This client has sent too many requests. Try again in ${seconds} s.`;
  return new Rejection(429, "RATE_LIMITED", message, ["retry-after", String(seconds)]);
}
