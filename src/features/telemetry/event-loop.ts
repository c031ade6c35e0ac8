import { Histogram, type Reading } from "./prometheus.ts";

const TICK = 100;

/** How busy a front's thread is. Node's own monitor gives percentiles, which cannot be added up over threads or replicas. */
export class EventLoopMonitor {
  readonly #delay = new Histogram();
  readonly #timer: NodeJS.Timeout;

  constructor() {
    let last = performance.now();
    this.#timer = setInterval(() => {
      const now = performance.now();
      this.#delay.record(Math.max(0, now - last - TICK));
      last = now;
    }, TICK).unref();
  }

  *read(): Iterable<Reading> {
    yield { name: "serger_event_loop_delay_seconds", value: this.#delay.cells };
    yield { name: "serger_event_loop_busy_seconds_total", value: performance.eventLoopUtilization().active / 1000 };
    yield { name: "serger_fronts", value: 1 };
  }

  close(): void {
    clearInterval(this.#timer);
  }
}
