/** The thread that exports spans. */
import { parentPort } from "node:worker_threads";
import { runSdkThread } from "../src/features/telemetry/sdk.ts";

if (parentPort) runSdkThread(parentPort);
