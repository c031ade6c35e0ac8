/** The thread that runs the daemon, and its first front. */
import { parentPort, workerData } from "node:worker_threads";
import { runDaemonThread } from "../src/cli/daemon-thread.ts";

if (parentPort) await runDaemonThread(parentPort, workerData);
