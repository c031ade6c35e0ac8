/** Plans in worker threads, so that no operation, however heavy, stalls the requests whose plans are known. */
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { Piscina } from "piscina";
import { memoryAtHand } from "../../base/memory-at-hand.ts";
import type { Cancellation, OperationContext } from "../../contracts/operation-context.ts";
import type { Planner } from "../../contracts/planner.ts";
import { ABANDONED, DEFAULT_LIMITS, type Job, type PlanLimits, refusal } from "../../plan/jobs.ts";
import { JobQueue, type Queued } from "./job-queue.ts";

export interface PoolOptions {
  /** As SDL. */
  readonly supergraph: string;
  readonly threads?: number;
  readonly limits?: PlanLimits;
  /** Hears of a bug in the planner, and of a thread that cannot be replaced. The client is told nothing of it. */
  readonly onError?: (error: unknown) => void;
}

export type WorkerData = Required<Pick<PoolOptions, "supergraph" | "limits">>;

/** A Piscina replaces no worker once one has failed to start, so each thread is one of its own, made anew each time. */
type Thread = Piscina<Job | null, string>;

/** An operation that needs more ends its worker, and not the process. */
const WORKER_MEGABYTES = Math.min(1024, Math.floor(memoryAtHand() / 2 / 2 ** 20));
/** A job may wait for twice `limits.planTime`, and at least for so many milliseconds, in which a thread is replaced. */
const LEAST_WAIT = 10_000;
const START_TIME = 60_000;
const FIRST_TRIES = 3;
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 5000;

const STOPPING = refusal("overloaded", "PLANNER_OVERLOADED", "The router is stopping. Try again.");

const NO_THREAD = refusal("overloaded", "PLANNER_OVERLOADED", "No planner can start. The router's log has the cause.");

class OutOfTime extends Error {}

export class PlannerPool implements Planner {
  /** Resolves once every thread has loaded the supergraph. Rejects if one cannot, and the pool must then be closed. */
  readonly started: Promise<unknown>;
  readonly #data: WorkerData;
  readonly #onError: ((error: unknown) => void) | undefined;
  // The queue is ours and not Piscina's, so that limits.planTime counts only the time in a worker.
  readonly #queue: JobQueue;
  readonly #threads = new Set<Thread>();
  readonly #idle: Thread[] = [];
  #closed = false;

  constructor({ supergraph, threads = 1, limits = DEFAULT_LIMITS, onError }: PoolOptions) {
    this.#data = { supergraph, limits };
    this.#onError = onError;
    this.#queue = new JobQueue(Math.min(Math.max(2 * limits.planTime, LEAST_WAIT), 2 ** 31 - 1));
    this.started = Promise.all(Array.from({ length: threads }, () => this.#startThread(FIRST_TRIES)));
  }

  /** How many jobs wait for a worker. */
  get waiting(): number {
    return this.#queue.length;
  }

  /** A job that has begun is finished though its clients leave, since stopping it would cost a new thread. */
  run(job: Job, _context?: OperationContext, clients?: Cancellation): Promise<string> {
    if (this.#threads.size === 0) return Promise.resolve(this.#closed ? STOPPING : NO_THREAD);
    if (clients?.cancelled) return Promise.resolve(ABANDONED);
    return new Promise((resolve) => {
      const thread = this.#idle.pop();
      if (thread) void this.#work(thread, { job, resolve });
      else this.#queue.add({ job, resolve }, clients);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#queue.refuseAll(STOPPING);
    await Promise.all([...this.#threads].map((thread) => this.#end(thread)));
  }

  /** A worker loads the supergraph first, which is no operation's time. */
  async #startThread(tries: number): Promise<void> {
    for (let failures = 0; !this.#closed; failures++) {
      try {
        const thread = this.#spawn();
        await this.#runOn(thread, null, START_TIME);
        return void this.#work(thread, this.#queue.take());
      } catch (error) {
        if (this.#closed) return;
        if (this.#threads.size === 0) this.#queue.refuseAll(NO_THREAD);
        if (failures + 1 === tries) throw error;
        if (tries !== FIRST_TRIES) this.#onError?.(error);
        await sleep(Math.min(FIRST_PAUSE * 2 ** failures, LONGEST_PAUSE), undefined, { ref: false });
      }
    }
  }

  #spawn(): Thread {
    const thread: Thread = new Piscina({
      filename: createRequire(import.meta.url).resolve("#workers/planner"),
      workerData: this.#data,
      minThreads: 1,
      maxThreads: 1,
      idleTimeout: Number.POSITIVE_INFINITY,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_MEGABYTES, maxYoungGenerationSizeMb: 6 },
    });
    this.#threads.add(thread);
    return thread.on("error", (error) => this.#threads.has(thread) && this.#onError?.(error));
  }

  async #work(thread: Thread, first: Queued | undefined): Promise<void> {
    for (let next = first; next; next = this.#queue.take()) {
      try {
        next.resolve(await this.#runOn(thread, next.job, this.#data.limits.planTime));
      } catch (error) {
        next.resolve(this.#failed(error));
        return this.#startThread(Number.POSITIVE_INFINITY);
      }
    }
    this.#idle.push(thread);
  }

  /** A thread that fails, or takes longer than so many milliseconds, is ended. */
  async #runOn(thread: Thread, job: Job | null, time: number): Promise<string> {
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new OutOfTime(`it took more than ${time} ms`)), time);
        thread.run(job).then(resolve, reject);
      });
    } catch (error) {
      void this.#end(thread);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async #end(thread: Thread): Promise<void> {
    // It rejects for a worker that fails just then, which is as good as ended.
    if (this.#threads.delete(thread)) await thread.destroy().catch(() => {});
  }

  #failed(error: unknown): string {
    if (this.#closed) return STOPPING;
    const isOutOfMemory = error instanceof Error && "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY";
    if (error instanceof OutOfTime || isOutOfMemory) {
      const limit = isOutOfMemory ? `${WORKER_MEGABYTES} MB` : `${this.#data.limits.planTime} ms (limits.planTime)`;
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
