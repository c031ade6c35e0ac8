/** Loaded by `--import` into every Node process that the benchmark starts. It answers questions about that process. */
import { once } from "node:events";
import { Session } from "node:inspector/promises";
import { BroadcastChannel, isMainThread, threadId } from "node:worker_threads";
import { Profiler } from "./profiler.ts";
import type { Usage } from "./program.ts";

const HEAP = "heap";
/** That of the first thread that serger starts, which runs the daemon. */
const DAEMON = 1;

let profiler: Profiler | undefined;

const QUESTIONS = {
  usage: async (): Promise<Usage> => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const rss = process.memoryUsage.rss();
    return { cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, rss, peakRss: maxRSS * 1024 };
  },
  /** The bytes that serger's first front holds after a garbage collection, with its buffers. */
  heap: async (): Promise<number> => {
    const channel = new BroadcastChannel(HEAP);
    channel.postMessage("how much?");
    const [{ data }] = await once(channel, "message");
    channel.close();
    return data;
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
} else if (threadId === DAEMON) {
  const channel = new BroadcastChannel(HEAP).unref();
  channel.onmessage = async () => {
    const session = new Session();
    session.connect();
    await session.post("HeapProfiler.collectGarbage");
    // Disconnecting from within the inspector's own callback can deadlock.
    setImmediate(() => session.disconnect());
    const { heapUsed, external } = process.memoryUsage();
    channel.postMessage(heapUsed + external);
  };
}
