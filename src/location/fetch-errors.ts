/** Every way in which a fetch fails before its body is read. docs/reference/faults.md lists the codes. */
import type { FetchError } from "../base/errors.ts";
import type { OperationContext } from "../contracts/operation-context.ts";

const TRANSIENT_STATUSES = new Set([429, 502, 503, 504]);

export const CANCELLED: FetchError = { code: "REQUEST_CANCELLED", reason: "was not waited for, since the client left" };

export const DEADLINE_EXCEEDED = "DEADLINE_EXCEEDED";

/** What a fetch fails with once its operation is cancelled. */
export const whyCancelled = ({ cutOff }: OperationContext): FetchError => cutOff ?? CANCELLED;

export const CIRCUIT_OPEN: FetchError = {
  code: "LOCATION_CIRCUIT_OPEN",
  reason: "was not asked, since it has failed many times in a row",
};

export const BAD_ENCODING: FetchError = {
  code: "LOCATION_BAD_ENCODING",
  reason: "sent a reply that cannot be unzipped",
};

export const NOT_SUBSCRIBED: FetchError = {
  code: "SUBSCRIPTION_FAILED",
  reason: "refused or broke off the subscription",
};

export function fellBehind(buffer: number): FetchError {
  return {
    code: "SUBSCRIPTION_TOO_SLOW",
    reason: `sent events faster than they were taken, by more than limits.subscriptionBuffer, ${buffer} bytes`,
  };
}

export function unreachable(cause: string): FetchError {
  return { code: "LOCATION_UNREACHABLE", reason: "could not be reached, or broke off", cause, transient: true };
}

/** As the configuration would have it. */
export const timeText = (milliseconds: number): string =>
  milliseconds % 1000 === 0 ? `${milliseconds / 1000}s` : `${milliseconds}ms`;

export function timedOut(timeout: number): FetchError {
  return { code: "LOCATION_TIMEOUT", reason: `did not answer within ${timeText(timeout)}` };
}

export function tooLarge(responseSize: number): FetchError {
  return { code: "LOCATION_REPLY_TOO_LARGE", reason: `sent more than limits.responseSize, ${responseSize} bytes` };
}

export function overloaded(inflight: number): FetchError {
  return {
    code: "LOCATION_OVERLOADED",
    reason: `was not asked, since it has ${inflight} requests in flight, its limit`,
  };
}

export function badStatus(status: number, retryAfter: string | undefined): FetchError {
  return {
    code: "LOCATION_HTTP_ERROR",
    reason: `answered with status ${status}`,
    status,
    transient: TRANSIENT_STATUSES.has(status),
    retryAfter: retryAfter === undefined ? undefined : readRetryAfter(retryAfter),
  };
}

/** The header holds seconds or a date. */
function readRetryAfter(header: string): number | undefined {
  const wait = /^\s*[\d.]+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** Under a deadline that is shorter than its timeout, a location that hangs never times out. */
const OUTAGES = ["LOCATION_UNREACHABLE", "LOCATION_TIMEOUT", DEADLINE_EXCEEDED];

/** Whether a failure says that the location is down. One that a client's own input can cause at will does not. */
export function isOutage({ code, status = 0 }: FetchError): boolean {
  return OUTAGES.includes(code) || (status >= 502 && status <= 504);
}
