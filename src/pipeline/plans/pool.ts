/** Plans in worker threads, so that no operation, however heavy, stalls the requests whose plans are known. */
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { Piscina } from "piscina";
import type { Planner } from "../../contracts/planner.ts";
import { DEFAULT_LIMITS, type Job, type PlanLimits, refusal } from "../../plan/jobs.ts";

export interface PoolOptions {
  /** As SDL. */
  readonly supergraph: string;
  readonly threads?: number;
  readonly limits?: PlanLimits;
  /** Hears of a bug in the planner. The client is told nothing of it. */
  readonly onError?: (error: unknown) => void;
}

export type WorkerData = Required<Pick<PoolOptions, "supergraph" | "limits">>;

/** The most jobs that may wait, and the most characters that they may hold together. */
const QUEUE_JOBS = 1024;
const QUEUE_TEXT = 32 << 20;
/** An operation that needs more ends its worker, and not the process. */
const WORKER_MEGABYTES = 1024;

const textOf = (job: Job): string => (job.kind === "plan" ? job.query : job.body);

export class PlannerPool implements Planner {
  readonly #pool: Piscina<Job | null, string>;
  readonly #limits: PlanLimits;
  readonly #onError: ((error: unknown) => void) | undefined;
  // The queue is ours and not Piscina's, so that limits.planTime counts only the time in a worker.
  readonly #queue: { readonly job: Job; readonly resolve: (result: string) => void }[] = [];
  #queuedText = 0;
  #idle = 0;
  #closed = false;

  constructor({ supergraph, threads = 1, limits = DEFAULT_LIMITS, onError }: PoolOptions) {
    this.#limits = limits;
    this.#onError = onError;
    this.#pool = new Piscina({
      filename: createRequire(import.meta.url).resolve("#workers/planner"),
      workerData: { supergraph, limits } satisfies WorkerData,
      minThreads: threads,
      maxThreads: threads,
      idleTimeout: Number.POSITIVE_INFINITY,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_MEGABYTES, maxYoungGenerationSizeMb: 6 },
    });
    this.#pool.on("error", (error) => this.#onError?.(error));
    for (let thread = 0; thread < threads; thread++) void this.#whenStarted();
  }

  /** How many jobs wait for a worker. */
  get waiting(): number {
    return this.#queue.length;
  }

  run(job: Job): Promise<string> {
    const { length } = textOf(job);
    if (this.#queue.length >= QUEUE_JOBS || (this.#queue.length > 0 && this.#queuedText + length > QUEUE_TEXT)) {
      return Promise.resolve(
        refusal(
          "overloaded",
          "PLANNER_OVERLOADED",
          "Too many new operations are waiting to be planned. Try again shortly.",
        ),
      );
    }
    return new Promise((resolve) => {
      this.#queue.push({ job, resolve });
      this.#queuedText += length;
      if (this.#idle === 0) return;
      this.#idle--;
      void this.#work();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#pool.destroy();
  }

  /** A worker loads the supergraph first, which is no operation's time. */
  async #whenStarted(): Promise<void> {
    await this.#pool.run(null).catch((error) => this.#failed(error));
    await this.#work();
  }

  async #work(): Promise<void> {
    for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
      this.#queuedText -= textOf(next.job).length;
      // Piscina takes an emitter for a signal, which costs less than an AbortController.
      const signal = new EventEmitter();
      const timer = setTimeout(() => signal.emit("abort"), this.#limits.planTime);
      try {
        next.resolve(await this.#pool.run(next.job, { signal }));
      } catch (error) {
        next.resolve(this.#failed(error));
        void this.#whenStarted();
        return;
      } finally {
        clearTimeout(timer);
      }
    }
    this.#idle++;
  }

  #failed(error: unknown): string {
    if (this.#closed) return refusal("overloaded", "PLANNER_OVERLOADED", "The router is stopping. Try again.");
    const { name, code } =
      error instanceof Error ? { code: undefined, ...error, name: error.name } : { name: "", code: undefined };
    if (name === "AbortError" || code === "ERR_WORKER_OUT_OF_MEMORY") {
      const limit = name === "AbortError" ? `${this.#limits.planTime} ms (limits.planTime)` : `${WORKER_MEGABYTES} MB`;
      return refusal(
        "timeout",
        "PLANNING_TIMEOUT",
        `The operation could not be planned within ${limit}. Make it smaller.`,
      );
    }
    this.#onError?.(error);
    return refusal("internal", "INTERNAL_SERVER_ERROR", "The router failed to plan the operation.");
  }
}
