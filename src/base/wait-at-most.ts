import { setTimeout as sleep } from "node:timers/promises";

/** The work goes on if it takes longer. The wait itself keeps no process alive. */
export function waitAtMost<Value>(milliseconds: number, work: Promise<Value>): Promise<Value | undefined> {
  return Promise.race([work, sleep(milliseconds, undefined, { ref: false })]);
}
