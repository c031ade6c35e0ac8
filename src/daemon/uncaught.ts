/** What becomes of an error that nothing caught, on a thread of the router's own. */
import { throttled } from "../base/throttle.ts";
import { createLog } from "../features/telemetry/log.ts";
import { OUT_OF_HEAP } from "./heap-watch.ts";
import { hasImportedPlugins } from "./plugin-modules.ts";

const QUIET_TIME = 5000;

const logError = (fields: object, message: string): void =>
  createLog({ level: "error", format: "auto" }).error(fields, message);

export const tellOutOfHeap = (): void => logError({}, OUT_OF_HEAP);

/** Ends this thread. It logs from here, since ending other fronts by force may abort the process before the main thread hears. */
export function crash(err: unknown): never {
  logError({ err }, "The router crashed");
  process.exit(1);
}

/**
 * A hook's timer that throws, or its promise that rejects unheard, has left none of the router's work half done, so the
 * thread serves on. Nothing tells whose such an error is. Without hooks it is a bug of ours, and a crash.
 */
export function handleUncaught(): void {
  const tell = throttled<unknown>(QUIET_TIME, (err, count) =>
    logError({ err, count }, "An error was not caught, probably in a hook"),
  );
  process.on("uncaughtException", (error) => (hasImportedPlugins() ? tell(error) : crash(error)));
}
