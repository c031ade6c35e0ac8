import { createHistogram } from "node:perf_hooks";

/** In milliseconds. All are null if nothing was recorded. */
export type Percentiles = Readonly<Record<"p50" | "p90" | "p99" | "max", number | null>>;

/** The times of replies, to the microsecond and in constant memory. */
export class Latencies {
  readonly #microseconds = createHistogram();

  get count(): number {
    return this.#microseconds.count;
  }

  record(milliseconds: number): void {
    this.#microseconds.record(Math.max(1, Math.round(milliseconds * 1000)));
  }

  percentiles(): Percentiles {
    const at = (percent: number): number | null =>
      this.count > 0 ? this.#microseconds.percentile(percent) / 1000 : null;
    return { p50: at(50), p90: at(90), p99: at(99), max: at(100) };
  }
}
