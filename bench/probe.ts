/** Loaded by `--import` into every process that the benchmark starts. It answers questions about that process. */
import { Session } from "node:inspector/promises";
import { isMainThread } from "node:worker_threads";
import { Profiler } from "./profiler.ts";

export interface Usage {
  /** Of all threads, user and system. */
  readonly cpuSeconds: number;
  readonly rss: number;
  readonly peakRss: number;
  /** Of the main thread, with its buffers. */
  readonly heap: number;
}

let profiler: Profiler | undefined;

const QUESTIONS = {
  usage: async (): Promise<Usage> => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const { rss, heapUsed, external } = process.memoryUsage();
    return { cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, rss, peakRss: maxRSS * 1024, heap: heapUsed + external };
  },
  collectGarbage: async (): Promise<void> => {
    const session = new Session();
    session.connect();
    await session.post("HeapProfiler.collectGarbage");
    // Disconnecting from within the inspector's own callback can deadlock.
    setImmediate(() => session.disconnect());
  },
  startProfile: async (): Promise<void> => {
    profiler = await Profiler.start();
  },
  stopProfile: async () => (await profiler?.stop()) ?? [],
};

export type Questions = typeof QUESTIONS;

if (isMainThread) {
  process.on("message", async (question: keyof Questions) => process.send?.({ answer: await QUESTIONS[question]() }));
  // However the benchmark ends, nothing that it started stays behind.
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.channel?.unref();
}
