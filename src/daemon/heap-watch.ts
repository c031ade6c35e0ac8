/**
 * Tells when a thread has run out of heap. Node says so only once the thread is gone, and one that listens with
 * uWebSockets.js aborts the process before that. Its ports close earlier, and only then without an `exit` event first.
 */
import { MessageChannel, type MessagePort } from "node:worker_threads";

export const OUT_OF_HEAP =
  "The router ran out of heap. Give it more with NODE_OPTIONS=--max-old-space-size=MEGABYTES, lower its limits, or look for a leak in a hook";

/** Gives the port to hand to the thread. `tell` must write at once, since it races with the abort. */
export function watchHeap(tell: () => void): MessagePort {
  const { port1, port2 } = new MessageChannel();
  let isRunning = false;
  port1
    .on("message", (running: boolean) => {
      isRunning = running;
    })
    .on("close", () => isRunning && tell())
    .unref();
  return port2;
}

/** The thread's end. */
export function beWatched(port: MessagePort): void {
  port.postMessage(true);
  process.on("exit", () => port.postMessage(false));
}
