/** The formats that `OTEL_PROPAGATORS` may name, in which a caller's span comes in and ours goes on to locations. */
import type { RequestHead } from "../../contracts/operation-context.ts";
import { type Parent, parseTraceparent } from "./trace-context.ts";

export interface Propagator {
  read(head: RequestHead): Parent | undefined;
  /** Gives names and values in turn, which say what the `traceparent` does. */
  write(traceparent: string): string[];
}

const TRACE_CONTEXT: Propagator = {
  read: (head) => parseTraceparent(head.header("traceparent")),
  write: (traceparent) => ["traceparent", traceparent],
};

const B3: Propagator = {
  read: readB3,
  write: writing((traceId, spanId, sampled) => ["b3", `${traceId}-${spanId}-${sampled}`]),
};

const B3_MULTI: Propagator = {
  read: readB3,
  write: writing((traceId, spanId, sampled) => [
    "x-b3-traceid",
    traceId,
    "x-b3-spanid",
    spanId,
    "x-b3-sampled",
    sampled,
  ]),
};

const JAEGER: Propagator = {
  read(head) {
    const [traceId, spanId, , flags = ""] = head.header("uber-trace-id")?.split(/:|%3a/i) ?? [];
    return parentOf(traceId, spanId, (Number.parseInt(flags, 16) & 1) === 1);
  },
  write: writing((traceId, spanId, sampled) => ["uber-trace-id", `${traceId}:${spanId}:0:0${sampled}`]),
};

const BY_NAME: Readonly<Record<string, Propagator>> = {
  tracecontext: TRACE_CONTEXT,
  b3: B3,
  b3multi: B3_MULTI,
  jaeger: JAEGER,
};

/** Writes all of them. As in OpenTelemetry's SDKs, the last that finds a caller counts. */
export function propagatorOf(names: readonly string[]): Propagator {
  const all = names.flatMap((name) => BY_NAME[name] ?? []);
  if (all[0] && all.length === 1) return all[0];
  return {
    read: (head) => all.reduce<Parent | undefined>((found, one) => one.read(head) ?? found, undefined),
    write: (traceparent) => all.flatMap((one) => one.write(traceparent)),
  };
}

/** Either form of B3 is read, whichever is written. */
function readB3(head: RequestHead): Parent | undefined {
  const [traceId, spanId, decision] = head.header("b3")?.split("-") ?? [
    head.header("x-b3-traceid"),
    head.header("x-b3-spanid"),
    head.header("x-b3-flags") === "1" ? "d" : head.header("x-b3-sampled"),
  ];
  return parentOf(traceId, spanId, decision === "1" || decision === "d" || decision === "true");
}

/** These formats allow shorter ids. */
function parentOf(traceId: string | undefined, spanId: string | undefined, sampled: boolean): Parent | undefined {
  if (traceId === undefined || spanId === undefined) return undefined;
  return parseTraceparent(
    `00-${traceId.padStart(32, "0")}-${spanId.padStart(16, "0")}-0${Number(sampled)}`.toLowerCase(),
  );
}

function writing(write: (traceId: string, spanId: string, sampled: string) => string[]): Propagator["write"] {
  return (traceparent) => {
    const [, traceId = "", spanId = "", flags] = traceparent.split("-");
    return write(traceId, spanId, String(Number(flags) & 1));
  };
}
