/** W3C Trace Context and Baggage. The SDK's propagators build objects for each, which an unsampled request is spared. */

import { randomBytes } from "node:crypto";
import { recordOf } from "../../base/header-lists.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Trace } from "../../contracts/trace.ts";

export interface Parent {
  readonly traceId: string;
  readonly spanId: string;
  readonly sampled: boolean;
  /** The caller's word that the trace's id is random, which goes wherever that id does. */
  readonly random?: boolean;
}

/** A later version may add fields. */
const TRACEPARENT = /^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-.*)?$/;
/** Both lists are printable ASCII. Anything else, or more than this, could make a location refuse the fetch. */
const LIST = /^[\t\x20-\x7e]{1,8192}$/;

export function parseTraceparent(header: string | undefined): Parent | undefined {
  const match = header === undefined ? null : TRACEPARENT.exec(header);
  if (!match) return undefined;
  const [, version, traceId = "", spanId = "", flags = "", more] = match;
  if (version === "00" && more !== undefined) return undefined;
  const bits = Number.parseInt(flags, 16);
  return { traceId, spanId, sampled: (bits & 1) !== 0, random: (bits & 2) !== 0 };
}

export const printTraceparent = (traceId: string, spanId: string, sampled: boolean, random = false): string =>
  `00-${traceId}-${spanId}-0${Number(sampled) + 2 * Number(random)}`;

export const validList = (header: string | undefined): string | undefined =>
  header !== undefined && LIST.test(header) ? header : undefined;

const PATTERN = printTraceparent("x".repeat(32), "x".repeat(16), false);
const LENGTH = PATTERN.length;
/** The places that hold no random digit. */
const FIXED = [...PATTERN].flatMap((sign, place) => (sign === "x" ? [] : [place]));
const AT_ONCE = 256;
let prepared = "";
let used = 0;

/** That of a new trace that is not sampled. They are made by the hundred, as one flat string, and then only sliced. */
export function unsampledTraceparent(): string {
  if (used === prepared.length) {
    prepared = prepare();
    used = 0;
  }
  used += LENGTH;
  return prepared.slice(used - LENGTH, used);
}

function prepare(): string {
  const text = Buffer.from(randomBytes((LENGTH * AT_ONCE) / 2).toString("hex"), "latin1");
  for (const place of FIXED) {
    for (let at = place; at < text.length; at += LENGTH) text[at] = PATTERN.charCodeAt(place);
  }
  return text.toString("latin1");
}

const traceIdOf = (traceparent: string): string => traceparent.slice(3, 35);

/** For the log. */
export function idOf(trace: Trace | undefined): string | undefined {
  const traceparent = trace && (trace.traceparent ?? recordOf(trace.headers).traceparent);
  return traceparent && traceIdOf(traceparent);
}

/** What finds a request in the log. */
export function idsOf({ request, trace }: OperationContext): { request_id: string; trace_id: string | undefined } {
  return { request_id: request.id, trace_id: idOf(trace) };
}

export const spanIdOf = (traceparent: string): string => traceparent.slice(36, 52);

export const newTraceId = (): string => traceIdOf(unsampledTraceparent());

export const newSpanId = (): string => spanIdOf(unsampledTraceparent());
