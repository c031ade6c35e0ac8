/** One stretch of load on one router, with every reply checked. */
import { setTimeout as sleep } from "node:timers/promises";
import { Latencies } from "../src/cli/bench/latencies.ts";
import { runLoad } from "../src/cli/bench/load.ts";
import type { Router } from "./site.ts";
import { isRight } from "./verdict.ts";
import type { Call, Workload } from "./workloads.ts";

export interface Figures {
  readonly requestsPerSecond: number;
  readonly requestsPerCpuSecond: number;
  /** In milliseconds. */
  readonly p50: number;
  readonly p99: number;
  /** The most that the process has ever held, in megabytes. */
  readonly peakMemory: number;
}

export class Driver {
  readonly #router: Router;
  readonly #workload: Workload;
  readonly #connections: number;
  readonly #headers: Readonly<Record<string, string>> | undefined;
  /** Goes on from one stretch to the next, so that `inline` and `cold` do not repeat their warm-up. */
  #calls = 0;

  constructor(router: Router, workload: Workload, connections: number, headers?: Readonly<Record<string, string>>) {
    this.#router = router;
    this.#workload = workload;
    this.#connections = connections;
    this.#headers = headers;
  }

  /** Throws at a wrong or lost reply, since a figure that counted it would mean nothing. */
  async measure(seconds: number): Promise<Figures | undefined> {
    const { url, program } = this.#router;
    const latencies = new Latencies();
    const failure = new AbortController();
    const before = await program.usage();
    const elapsed = await runLoad<Call>({
      url,
      seconds,
      connections: this.#connections,
      headers: this.#headers,
      timeout: 60,
      signal: failure.signal,
      next: () => this.#workload.call(this.#calls++),
      onReply: (call, { status, body, milliseconds }) => {
        if (status === 200 && isRight(call, body)) latencies.record(milliseconds);
        else failure.abort(new Error(`A wrong reply, with status ${status}: ${body.slice(0, 400)}\nto ${call.body}`));
      },
      onLost: (call) => failure.abort(new Error(`No reply to ${call.body}`)),
    });
    const after = await program.usage();
    failure.signal.throwIfAborted();
    const { p50, p99 } = latencies.percentiles();
    if (p50 === null || p99 === null) return undefined;
    const requestsPerCpuSecond = latencies.count / (after.cpuSeconds - before.cpuSeconds);
    return {
      requestsPerSecond: latencies.count / elapsed,
      requestsPerCpuSecond,
      p50,
      p99,
      peakMemory: after.peakRss / 1e6,
    };
  }

  /** Runs the load unmeasured, and waits for the requests that its end left behind, whose cost is not the next stretch's. */
  async warmUp(seconds: number): Promise<void> {
    await this.measure(seconds);
    const cpu = async (): Promise<number> => (await this.#router.program.usage()).cpuSeconds;
    for (let tries = 0; tries < 100; tries++) {
      const before = await cpu();
      await sleep(200);
      if ((await cpu()) - before < 0.02) return;
    }
  }
}
