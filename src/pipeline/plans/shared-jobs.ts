/** Lets all who need one job wait for it together, and tells the job when the last of them has left. */
import { type Cancellation, OperationContext } from "../../contracts/operation-context.ts";

interface Waiter<Value> {
  resolve(value: Value): void;
  reject(error: unknown): void;
}

interface SharedJob<Value> {
  /** Stands for all who wait. */
  readonly all: OperationContext;
  readonly waiters: Set<Waiter<Value>>;
}

export class SharedJobs<Value> {
  readonly #jobs = new Map<string, SharedJob<Value>>();

  /** Gives undefined as soon as `client` is cancelled, and keeps nothing of it. */
  join(
    key: string,
    client: Cancellation | undefined,
    start: (all: Cancellation) => Promise<Value>,
  ): Promise<Value | undefined> {
    if (client?.cancelled) return Promise.resolve(undefined);
    const job = this.#jobs.get(key) ?? this.#start(key, start);
    return new Promise<Value | undefined>((resolve, reject) => {
      const leave = (): void => {
        resolve(undefined);
        job.waiters.delete(waiter);
        if (job.waiters.size > 0) return;
        this.#jobs.delete(key);
        job.all.cancel();
      };
      const ending =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome): void => {
          client?.offCancel(leave);
          settle(outcome);
        };
      const waiter: Waiter<Value> = { resolve: ending(resolve), reject: ending(reject) };
      job.waiters.add(waiter);
      client?.onCancel(leave);
    });
  }

  #start(key: string, start: (all: Cancellation) => Promise<Value>): SharedJob<Value> {
    const job: SharedJob<Value> = { all: new OperationContext(), waiters: new Set() };
    const tellAll = (tell: (waiter: Waiter<Value>) => void): void => {
      if (!job.all.cancelled) this.#jobs.delete(key);
      for (const waiter of job.waiters) tell(waiter);
      // A Map's outgrown tables hold the job until a full collection. Through its waiters, they would hold whole requests.
      job.waiters.clear();
    };
    this.#jobs.set(key, job);
    start(job.all).then(
      (value) => tellAll((waiter) => waiter.resolve(value)),
      (error: unknown) => tellAll((waiter) => waiter.reject(error)),
    );
    return job;
  }
}
