/** Gathers a front's spans, and hands them to the SDK's thread many at a time. */
import type { Log } from "../../base/log.ts";
import { throttled } from "../../base/throttle.ts";
import type { RecordSpan, SpanRecord } from "./recorded-span.ts";

/** Takes the JSON of a list of spans. Resolves once the SDK has them, and never rejects. */
export type ExportSpans = (json: string) => Promise<void>;

const BATCH = 256;
/** While the SDK is so many batches behind, further ones are dropped. */
const MOST_BEHIND = 64;

const QUIET_TIME = 30_000;

export function lossReporter(log: Log): (cause: string) => void {
  return throttled(QUIET_TIME, (cause) =>
    log.warn({ cause }, "Spans were lost on their way to OTEL_EXPORTER_OTLP_ENDPOINT"),
  );
}

export class SpanQueue {
  readonly #export: ExportSpans;
  readonly #delay: number;
  readonly #onLoss: (cause: string) => void;
  readonly #underWay = new Set<Promise<void>>();
  #spans: SpanRecord[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** No span waits here for more than `delay` milliseconds. */
  constructor(exportSpans: ExportSpans, delay: number, onLoss: (cause: string) => void) {
    this.#export = exportSpans;
    this.#delay = delay;
    this.#onLoss = onLoss;
  }

  readonly record: RecordSpan = (span) => {
    if (this.#spans.push(span) === BATCH) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), this.#delay).unref();
  };

  async close(): Promise<void> {
    this.#flush();
    await Promise.all(this.#underWay);
  }

  #flush(): void {
    const spans = this.#spans;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#spans = [];
    if (spans.length === 0) return;
    if (this.#underWay.size >= MOST_BEHIND) {
      this.#onLoss("they came faster than they could be exported. Sample fewer requests");
      return;
    }
    const handed: Promise<void> = this.#export(JSON.stringify(spans)).then(() => void this.#underWay.delete(handed));
    this.#underWay.add(handed);
  }
}
