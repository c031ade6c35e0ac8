import type { Log } from "./log.ts";

const QUIET_TIME = 30_000;

/** Warns so seldom that a dead collector cannot flood the log. */
export function lossReporter(log: Log): (cause: string) => void {
  let quietUntil = 0;
  return (cause) => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + QUIET_TIME;
    log.warn({ cause }, "Spans were lost on their way to OTEL_EXPORTER_OTLP_ENDPOINT");
  };
}
