import { VERSION } from "../../base/version.ts";
import type { Reading } from "./prometheus.ts";

/** What holds for all threads at once. */
export function readProcess(): Reading[] {
  const { user, system } = process.cpuUsage();
  return [
    { name: "serger_build_info", labels: { version: VERSION, node: process.versions.node }, value: 1 },
    { name: "process_cpu_seconds_total", value: (user + system) / 1e6 },
    { name: "process_resident_memory_bytes", value: process.memoryUsage.rss() },
    { name: "process_start_time_seconds", value: performance.timeOrigin / 1000 },
  ];
}
