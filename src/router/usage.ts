/** Gives usage records and reports to Hive their store, their metrics and their log. */
import { resolve } from "node:path";
import { reasonOf } from "../base/config-error.ts";
import { throttled } from "../base/throttle.ts";
import type { Config } from "../config/config.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import { folderStore } from "../features/usage/folder-store.ts";
import type { UsageLedger } from "../features/usage/ledger.ts";
import type { RecordStore } from "../features/usage/record.ts";
import { recordUsage } from "../features/usage/record-usage.ts";
import { redisStore } from "../features/usage/redis-store.ts";
import { reportToHive } from "../features/usage/report-to-hive.ts";
import type { Stage } from "../pipeline/stage.ts";

const QUIET_TIME = 60_000;

export function openRecordStore({ usage, cache, folder }: Config): RecordStore | undefined {
  if (usage.folder !== undefined) return folderStore(resolve(folder, usage.folder), usage.days);
  return usage.redis && cache.redis ? redisStore({ ...cache, url: cache.redis }, usage.days) : undefined;
}

export function recordingStage(config: Config, { log, meter }: Telemetry, ledger: UsageLedger): Stage | undefined {
  const store = openRecordStore(config);
  if (!store) return undefined;
  ledger.mostClients = config.usage.clients;
  const warn = throttled(QUIET_TIME, (error) =>
    log.warn({ cause: reasonOf(error) }, `Usage cannot be stored in ${store.name}, and waits in memory`),
  );
  const failures = meter.counter("serger_usage_write_failures_total");
  return recordUsage(ledger, store, (error) => {
    failures.value++;
    warn(error);
  });
}

export function hiveStage({ usage }: Config, { log, meter }: Telemetry): Stage | undefined {
  if (!usage.hive) return undefined;
  const warn = throttled(QUIET_TIME, (cause) => log.warn({ cause }, "A usage report did not reach Hive"));
  return reportToHive(usage.hive, (result, operations, cause) => {
    meter.counter("serger_hive_operations_total", { result }).value += operations;
    if (cause !== undefined) warn(cause);
  });
}
