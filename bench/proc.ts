/** What Linux's /proc says of a process. */
import { readFileSync } from "node:fs";

/** USER_HZ, the unit of its times. */
const TICKS_PER_SECOND = 100;

/** Of all threads, user and system. */
export function cpuSecondsOf(pid: number | undefined): number {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  // proc(5): utime and stime are fields 14 and 15. Field 2 is the name in parentheses, which may hold spaces.
  const fromThird = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return (Number(fromThird[11]) + Number(fromThird[12])) / TICKS_PER_SECOND;
}

/** In bytes: its resident size, and the greatest that it has had. */
export function memoryOf(pid: number | undefined): { rss: number; peakRss: number } {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const bytes = (key: string): number => Number(new RegExp(`^${key}:\\s*(\\d+)`, "m").exec(status)?.[1]) * 1024;
  return { rss: bytes("VmRSS"), peakRss: bytes("VmHWM") };
}
