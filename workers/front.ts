/** A thread that serves requests beside the daemon's. */
import { parentPort, workerData } from "node:worker_threads";
import { runFrontThread } from "../src/daemon/front-thread.ts";

if (parentPort) await runFrontThread(parentPort, workerData);
