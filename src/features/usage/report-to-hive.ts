/** Tells Hive Console of each operation that runs, in batches. */
import type { Stage } from "../../pipeline/stage.ts";
import { type HiveListener, HiveQueue, type HiveSettings } from "./hive-queue.ts";
import { HiveReport } from "./hive-report.ts";

const SEND_EVERY = 5000;

export function reportToHive(settings: HiveSettings, listener: HiveListener): Stage {
  const queue = new HiveQueue(settings, listener);
  let report = new HiveReport();
  function send(): void {
    if (report.size > 0) queue.add(report.toJson(), report.size);
    report = new HiveReport();
  }
  const timer = setInterval(send, SEND_EVERY).unref();

  return {
    execution: (next) => (execution) => {
      const operation = execution.plan.usage?.hive;
      if (!operation) return next(execution);
      const start = performance.now();
      return next(execution).then((result) => {
        report.add(operation, execution.context, result, performance.now() - start);
        if (report.isFull) send();
        return result;
      });
    },
    async finish() {
      clearInterval(timer);
      send();
      await queue.close();
    },
  };
}
