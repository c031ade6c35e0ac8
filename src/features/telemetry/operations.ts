/** Tells the meter, the trace and the log of each operation. */

import type { PreparedPlan } from "../../execute/prepare.ts";
import type { OperationObserver } from "../../pipeline/graph.ts";
import type { Lookup } from "../../pipeline/plans/plan-cache.ts";
import type { Outcome } from "../../pipeline/request.ts";
import type { Log } from "./log.ts";
import type { Meter } from "./meter.ts";
import { idOf, type Trace } from "./trace.ts";

const CLOSING_BRACKET = 0x5d;

export class ObservedOperation implements OperationObserver {
  readonly #meter: Meter;
  readonly #trace: Trace | undefined;
  readonly #log: Log | undefined;
  readonly #start = performance.now();
  #plan: PreparedPlan | undefined;

  /** `log` gets a line for the operation. */
  constructor(meter: Meter, trace: Trace | undefined, log: Log | undefined) {
    this.#meter = meter;
    this.#trace = trace;
    this.#log = log;
  }

  planned(found: Lookup, wasCached: boolean): void {
    const meter = this.#meter;
    if (wasCached) meter.planHits++;
    else {
      meter.planMisses++;
      meter.planWait.record(performance.now() - this.#start);
    }
    if (!("body" in found)) this.#plan = found;
    this.#trace?.spans?.planned(this.#start, wasCached ? "hit" : "miss", found);
  }

  answered(outcome: Outcome): void {
    const { body, refused } = outcome;
    const plan = this.#plan;
    const milliseconds = performance.now() - this.#start;
    // `errors` is the last member of a whole reply, and the only one that is a list. So nothing need be parsed.
    const errors = refused !== undefined || body[body.length - 2] === CLOSING_BRACKET;
    this.#meter.countOperation(plan, milliseconds, errors);
    this.#trace?.spans?.answered(outcome, errors);
    this.#log?.info(
      {
        type: plan?.operation,
        operation: plan?.name,
        ms: Math.round(milliseconds * 10) / 10,
        errors,
        refused,
        trace_id: idOf(this.#trace),
      },
      "Answered",
    );
  }
}
