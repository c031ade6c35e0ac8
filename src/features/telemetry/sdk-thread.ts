/**
 * The daemon's end of the thread that runs OpenTelemetry's SDK. There it takes no time from a front, and its HTTP client
 * does not make V8 give up the code that it has tuned to the front's own sockets.
 */
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { reasonOf } from "../../base/config-error.ts";
import type { Log } from "../../base/log.ts";
import { link } from "../../base/thread-link.ts";
import type { SdkCalls, SdkListener } from "./sdk.ts";
import { type ExportSpans, lossReporter } from "./span-queue.ts";
import type { TraceSettings } from "./trace-settings.ts";

/** Where a front's spans go. */
export interface Tracing {
  readonly settings: TraceSettings;
  readonly exportSpans: ExportSpans;
}

export interface SdkThread extends Tracing {
  /** Sends the spans that are left. Never rejects. */
  close(): Promise<void>;
}

export async function startSdkThread(settings: TraceSettings, log: Log): Promise<SdkThread> {
  const lost = lossReporter(log);
  const warn = (error: unknown): void => lost(reasonOf(error));
  const worker = new Worker(createRequire(import.meta.url).resolve("#workers/sdk"), {
    name: "sdk",
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
  });
  const sdk = link<SdkCalls, SdkListener>(worker, { lost });
  // The router serves on without traces.
  worker.on("error", (error) => sdk.$close(error));
  try {
    await sdk.start(settings);
  } catch (error) {
    await worker.terminate();
    throw error;
  }
  return {
    settings,
    exportSpans: (json) => sdk.add(json).catch(warn),
    async close() {
      await sdk.shutdown().catch(warn);
      await worker.terminate();
    },
  };
}
