import type { Log } from "../../base/log.ts";
import type { RequestHead, RequestKind } from "../../contracts/operation-context.ts";
import type { Trace } from "../../contracts/trace.ts";
import type { Meter } from "./meter.ts";

/** Where a router tells of its work. It outlives reloads. */
export interface Telemetry {
  readonly log: Log;
  readonly meter: Meter;
  /** Undefined where tracing is off. */
  readonly startTrace: StartTrace | undefined;
}

export type StartTrace = (head: RequestHead, kind: RequestKind) => Trace | undefined;
