/** A thread that serves requests beside the main one. */
import { parentPort, workerData } from "node:worker_threads";
import { runFrontThread } from "../src/server/front-thread.ts";

if (parentPort) await runFrontThread(parentPort, workerData);
