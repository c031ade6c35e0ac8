/** The thread that runs the daemon, and its first front. */
import { parentPort, workerData } from "node:worker_threads";
import { runDaemonThread } from "../src/cli/daemon-thread.ts";
import { crash } from "../src/daemon/uncaught.ts";

if (parentPort) await runDaemonThread(parentPort, workerData).catch(crash);
