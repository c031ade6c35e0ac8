/** Counts which client uses which coordinate, and stores the counts in the background. */
import { waitAtMost } from "../../base/wait-at-most.ts";
import type { Stage } from "../../pipeline/stage.ts";
import type { UsageLedger } from "./ledger.ts";
import type { RecordStore } from "./record.ts";

const SAVE_EVERY = 5000;
/** How long the last write may hold up a shutdown. */
const LAST_SAVE_TIME = 3000;

/** The stage closes the store. */
export function recordUsage(ledger: UsageLedger, store: RecordStore, onFailure: (error: unknown) => void): Stage {
  let isSaving = false;
  async function save(): Promise<void> {
    isSaving = true;
    await ledger.save(store).catch(onFailure);
    isSaving = false;
  }
  const timer = setInterval(() => {
    ledger.settle();
    // A disk that hangs must not gather writes.
    if (!isSaving) void save();
  }, SAVE_EVERY).unref();

  return {
    execution: (next) => (execution) => {
      const coordinates = execution.plan.usage?.coordinates;
      if (coordinates) ledger.count(execution.context.client, coordinates);
      return next(execution);
    },
    async finish() {
      clearInterval(timer);
      ledger.settle();
      await waitAtMost(LAST_SAVE_TIME, save());
      await store.close();
    },
  };
}
