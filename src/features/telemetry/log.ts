/** Lines on standard error, or on a given stream: JSON, or text for a terminal. */
import { isatty } from "node:tty";
import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from "pino";
import { readableLine } from "./readable-line.ts";

export interface LogSettings {
  readonly level: "info" | "warn" | "error" | "silent";
  readonly format: "auto" | "json" | "text";
}

export function createLog({ level, format }: LogSettings, to?: DestinationStream): Logger {
  const options = {
    level,
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  // Lines are few, and written at once they survive an exit and never interleave between threads.
  const stream = to ?? destination({ fd: 2, sync: true });
  const isTerminal = !to && isatty(2);
  if (format === "json" || (format === "auto" && !isTerminal)) return pino(options, stream);
  const coloured = isTerminal && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return pino(options, { write: (json) => void stream.write(readableLine(JSON.parse(json), coloured)) });
}
