/** The jobs that wait for a planner's thread. It bounds their number, their text and their time. */
import type { Cancellation } from "../../contracts/operation-context.ts";
import { ABANDONED, type Job, refusal } from "../../plan/jobs.ts";

export interface Queued {
  readonly job: Job;
  /** Gives the job's result to those who wait for it. */
  readonly resolve: (result: string) => void;
}

const MOST_JOBS = 1024;
const MOST_TEXT = 32 << 20;

const TOO_MANY = refusal(
  "overloaded",
  "PLANNER_OVERLOADED",
  "Too many new operations are waiting to be planned. Try again shortly.",
);

const sizeOf = (job: Job): number => ("query" in job ? job.query : "body" in job ? job.body : "").length;

export class JobQueue {
  readonly #longestWait: number;
  readonly #tooLate: string;
  /** In their order, each with what takes it out. */
  readonly #jobs = new Map<Queued, () => void>();
  #text = 0;

  /** In milliseconds. */
  constructor(longestWait: number) {
    this.#longestWait = longestWait;
    const message = `No planner was free for this new operation within ${longestWait} ms. Try again shortly.`;
    this.#tooLate = refusal("overloaded", "PLANNER_OVERLOADED", message);
  }

  get length(): number {
    return this.#jobs.size;
  }

  add(queued: Queued, clients: Cancellation | undefined): void {
    const size = sizeOf(queued.job);
    if (this.length >= MOST_JOBS || (this.length > 0 && this.#text + size > MOST_TEXT))
      return void queued.resolve(TOO_MANY);
    const remove = (): void => {
      this.#jobs.delete(queued);
      this.#text -= size;
      clearTimeout(timer);
      clients?.offCancel(drop);
    };
    const drop = (result = ABANDONED): void => {
      remove();
      queued.resolve(result);
    };
    const timer = setTimeout(drop, this.#longestWait, this.#tooLate);
    this.#jobs.set(queued, remove);
    this.#text += size;
    clients?.onCancel(drop);
  }

  refuseAll(result: string): void {
    for (let next = this.take(); next; next = this.take()) next.resolve(result);
  }

  take(): Queued | undefined {
    const [queued, remove] = this.#jobs.entries().next().value ?? [];
    remove?.();
    return queued;
  }
}
