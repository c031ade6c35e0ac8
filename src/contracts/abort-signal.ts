import type { Cancellation } from "./operation-context.ts";

/** For users' code, and only once it asks, since a signal is slow to make. */
export function signalOf(work: Cancellation): AbortSignal {
  if (work.cancelled) return AbortSignal.abort();
  const controller = new AbortController();
  work.onCancel(() => controller.abort());
  return controller.signal;
}
