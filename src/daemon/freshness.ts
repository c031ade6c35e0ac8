import type { Reading } from "../features/telemetry/prometheus.ts";

/** How well the supergraph that serves follows its sources. */
export class Freshness {
  readonly reloads = { success: 0, failure: 0 };
  isFromLastGood = false;
  /** From a reload's failure until what it asked for is in force. */
  isReloadPending = false;
  /** Whether the last reload could not even read the configuration. */
  isConfigUnreadable = false;
  #confirmed: number | undefined;

  /** In seconds. Another replica's clock may be ahead. */
  get age(): number {
    return Math.max(0, Date.now() - (this.#confirmed ?? Date.now())) / 1000;
  }

  /** The sources give what serves, under the newest configuration that could be read. */
  confirmed(): void {
    this.isFromLastGood = false;
    this.isReloadPending = this.isConfigUnreadable;
    if (!this.isReloadPending || this.#confirmed === undefined) this.#confirmed = Date.now();
  }

  /** What serves is a copy, which agreed with the sources at that time. */
  recalled(confirmed: number): void {
    this.#confirmed = confirmed;
    this.isFromLastGood = true;
  }

  *read(): Iterable<Reading> {
    for (const [result, value] of Object.entries(this.reloads)) {
      yield { name: "serger_reloads_total", labels: { result }, value };
    }
    if (this.#confirmed !== undefined) yield { name: "serger_supergraph_age_seconds", value: this.age };
    yield { name: "serger_reload_pending", value: Number(this.isReloadPending) };
    yield { name: "serger_supergraph_from_last_good", value: Number(this.isFromLastGood) };
  }
}
