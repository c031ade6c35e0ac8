/** JSON lines on standard error. Nothing is logged for a request that goes well. */
import { destination, type Logger, pino, stdTimeFunctions } from "pino";

export type Log = Logger;

export function createLog(level: string): Log {
  const options = {
    level,
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  // Lines are few, and written at once they survive an exit and never interleave between threads.
  return pino(options, destination({ fd: 2, sync: true }));
}
