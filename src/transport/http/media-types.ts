/** What a client sends and accepts. GraphQL over HTTP, "Media Types". */
import { JSON_HEADERS } from "../../contracts/exchange.ts";
import { DEFERRED_PARTS, type EventFraming, type Framing, PENDING_PARTS, SSE, SUBSCRIPTION_PARTS } from "./framings.ts";

export const GRAPHQL_HEADERS: readonly string[] = ["content-type", "application/graphql-response+json; charset=utf-8"];

const JSON_TYPE = /^application\/json\s*(;|$)/i;
const OTHER_CHARSET = /;\s*charset=(?!"?utf-?8"?\s*(;|$))/i;
/** Tells the protocols that are all `multipart/mixed` apart. */
const SPECIFICATION = /;\s*\w+spec="?[\w.]+/;
const QUALITY = /;\s*q=([\d.]+)/;

/**
 * Taking JSON is also what stops forged requests: a browser sends a POST of that type from another
 * site's page only after a preflight.
 */
export function isJson(contentType: string | undefined): boolean {
  if (contentType === "application/json") return true;
  return contentType !== undefined && JSON_TYPE.test(contentType) && !OTHER_CHARSET.test(contentType);
}

export const isForm = (contentType: string): boolean => /^multipart\/form-data\s*(;|$)/i.test(contentType);

export interface Accepted {
  /** `JSON_HEADERS` or `GRAPHQL_HEADERS`, for a single result and for refusals. */
  readonly format: readonly string[];
  /** For a single result, where the client takes no JSON. */
  readonly framing: Framing | undefined;
  /** For `@defer`. */
  readonly parts: Framing | undefined;
  /** For subscriptions. */
  readonly events: EventFraming | undefined;
}

const PLAIN: Accepted = { format: JSON_HEADERS, framing: undefined, parts: undefined, events: undefined };

// A deployment has few kinds of client, and each always sends the same header.
const known = new Map<string, Accepted | null>();
const MOST_KNOWN = 64;

/** Null if the client takes nothing that we have. */
export function acceptedBy(accept: string | undefined): Accepted | null {
  if (accept === undefined || accept === "application/json" || accept === "*/*") return PLAIN;
  let accepted = known.get(accept);
  if (accepted === undefined) {
    accepted = negotiate(accept);
    if (known.size === MOST_KNOWN) known.clear();
    known.set(accept, accepted);
  }
  return accepted;
}

function negotiate(accept: string): Accepted | null {
  const qualities = new Map<string, number>();
  for (const range of accept.toLowerCase().split(",")) {
    const [type = ""] = range.split(";", 1);
    const specification = SPECIFICATION.exec(range)?.[0].replace(/[\s"]/g, "") ?? "";
    if (!OTHER_CHARSET.test(range)) qualities.set(type.trim() + specification, Number(QUALITY.exec(range)?.[1] ?? 1));
  }
  // No wildcard stands for a stream, since a client must be written to read one.
  const names = (type: string): boolean => (qualities.get(type) ?? 0) > 0;
  const sse = names("text/event-stream") ? SSE : undefined;
  const parts = partsOf(qualities) ?? sse;
  const events = sse ?? (names("multipart/mixed;subscriptionspec=1.0") ? SUBSCRIPTION_PARTS : undefined);
  const format = formatOf(qualities);
  const framing = format ? undefined : parts;
  return format || parts || events ? { format: format ?? JSON_HEADERS, framing, parts, events } : null;
}

/** The newer format, unless the client prefers the older. */
function partsOf(qualities: ReadonlyMap<string, number>): Framing | undefined {
  const older = qualities.get("multipart/mixed;deferspec=20220824") || (qualities.get("multipart/mixed") ?? 0);
  const newer = qualities.get("multipart/mixed;incrementalspec=v0.2") ?? 0;
  if (newer > 0 && newer >= older) return PENDING_PARTS;
  return older > 0 ? DEFERRED_PARTS : undefined;
}

function formatOf(qualities: ReadonlyMap<string, number>): readonly string[] | null {
  const wildcard = qualities.get("application/*") ?? qualities.get("*/*") ?? 0;
  const json = qualities.get("application/json") ?? wildcard;
  // Older clients send a wildcard and cannot read the newer type's statuses, so it has to be named.
  const graphql = qualities.get("application/graphql-response+json") ?? (json > 0 ? 0 : wildcard);
  if (graphql > 0 && graphql >= json) return GRAPHQL_HEADERS;
  return json > 0 ? JSON_HEADERS : null;
}
