/** The daemon runs on a thread, since a program cannot size its main thread's heap. The main one only passes signals on. */
import { createRequire } from "node:module";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { frontHeap, tuneV8 } from "../daemon/front-heap.ts";
import { OUT_OF_HEAP, watchHeap } from "../daemon/heap-watch.ts";
import { hasColour } from "./colour.ts";
import type { DaemonData, News, Order } from "./daemon-thread.ts";

const ORDERS: Readonly<Record<string, Order>> = { SIGHUP: "reload", SIGTERM: "stop", SIGINT: "stop" };
/** Milliseconds after the grace, in which the last spans are sent. */
const CLOSING_TIME = 4000;
/** How long an exit waits for a reader of standard error. */
const LAST_WORDS_TIME = 500;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Resolves to the endpoint's URL once it serves. The process ends with the daemon, and so also if that cannot start. */
export function serve(flags: DaemonData["flags"]): Promise<string> {
  tuneV8();
  const heapWatch = watchHeap(() => process.stderr.write(`${OUT_OF_HEAP}.\n`));
  const thread = new Worker(createRequire(import.meta.url).resolve("#workers/daemon"), {
    name: "daemon",
    workerData: { flags, colour: hasColour(), heapWatch } satisfies DaemonData,
    transferList: [heapWatch],
    // uWebSockets.js reads its settings from the real environment.
    env: SHARE_ENV,
    resourceLimits: frontHeap(),
  });
  let grace = 0;
  for (const [signal, order] of Object.entries(ORDERS)) {
    process.on(signal, () => {
      thread.postMessage(order);
      if (order === "stop") endAfter(Math.min(grace + CLOSING_TIME, LONGEST_TIMER));
    });
  }
  // What hooks print comes through here, and a log that cannot take it must not end the router.
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners("error").on("error", () => {});
  thread.on("error", (error) => process.stderr.write(`The router crashed: ${error.stack}\n`));
  thread.on("exit", exit);
  return new Promise((resolve) => {
    thread.on("message", (news: News) => {
      if ("url" in news) resolve(news.url);
      // The longest, since a reload that has failed leaves an older configuration in force.
      else if ("grace" in news) grace = Math.max(grace, news.grace);
      else process.stderr.write(news.failure);
    });
  });
}

/** The daemon keeps the grace itself, unless its thread is stuck, as in a hook that loops. */
function endAfter(milliseconds: number): void {
  setTimeout(() => {
    process.stderr.write("The router did not stop within shutdown.grace, and was ended by force.\n");
    exit(1);
  }, milliseconds);
}

function exit(status: number): void {
  const now = (): never => process.exit(status);
  process.stderr.write("", now);
  setTimeout(now, LAST_WORDS_TIME);
}
