/** The daemon runs on a thread, since a program cannot size its main thread's heap. The main one only passes signals on. */
import { createRequire } from "node:module";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { frontHeap, steadyCollections } from "../daemon/front-heap.ts";
import { hasColour } from "./colour.ts";
import type { DaemonData, News, Order } from "./daemon-thread.ts";

const ORDERS: Readonly<Record<string, Order>> = { SIGHUP: "reload", SIGTERM: "stop", SIGINT: "stop" };

/** Resolves to the endpoint's URL once it serves. The process ends with the daemon, and so also if that cannot start. */
export function serve(flags: DaemonData["flags"]): Promise<string> {
  steadyCollections();
  const thread = new Worker(createRequire(import.meta.url).resolve("#workers/daemon"), {
    name: "daemon",
    workerData: { flags, colour: hasColour() } satisfies DaemonData,
    // uWebSockets.js reads its settings from the real environment.
    env: SHARE_ENV,
    resourceLimits: frontHeap(),
  });
  for (const [signal, order] of Object.entries(ORDERS)) process.on(signal, () => thread.postMessage(order));
  thread.on("exit", (status) => process.stderr.write("", () => process.exit(status)));
  return new Promise((resolve) => {
    thread.on("message", (news: News) => ("url" in news ? resolve(news.url) : process.stderr.write(news.failure)));
  });
}
