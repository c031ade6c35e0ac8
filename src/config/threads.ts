/** How many threads `auto` means. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

export function countThreads(setting: number | "auto"): number {
  // A share of a core is not worth a thread: it would only use up the quota sooner, and stall the others.
  return setting === "auto" ? Math.max(1, Math.floor(Math.min(availableParallelism(), cpuQuota()))) : setting;
}

/** The cores that the container may use, which Node 20 does not count in. Reads version 2 of cgroups, then 1. */
export function cpuQuota(cgroup = "/sys/fs/cgroup"): number {
  for (const files of [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]]) {
    try {
      const [quota, period] = files.flatMap((file) => readFileSync(join(cgroup, file), "utf8").trim().split(" "));
      const cores = Number(quota) / Number(period);
      if (cores > 0) return cores;
    } catch {
      // This system has no such file.
    }
  }
  return Number.POSITIVE_INFINITY;
}
