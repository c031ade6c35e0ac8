/** Lines on standard error, or on a given stream: JSON, or text for a terminal. */
import { isatty } from "node:tty";
import { type DestinationStream, type Logger, pino, stdTimeFunctions } from "pino";
import { LogOutput } from "./log-output.ts";
import type { Reading } from "./prometheus.ts";
import { readableLine } from "./readable-line.ts";

export interface LogSettings {
  readonly level: "info" | "warn" | "error" | "silent";
  readonly format: "auto" | "json" | "text";
}

/** This thread's. It writes at once if it can, so that lines survive an exit. */
let standardError: LogOutput | undefined;

export const readLog = (): Reading => ({ name: "serger_log_lines_lost_total", value: standardError?.lost ?? 0 });

function openStandardError(settings: LogSettings): LogOutput {
  // As the main thread opens `process.stderr`, Node makes a pipe there refuse a write where it would have blocked.
  const output = new LogOutput(process.stderr.fd ?? 2, (lost) =>
    createLog({ ...settings, level: "warn" }).warn(
      { lost },
      "Lines of the log were lost, since they could not be written",
    ),
  );
  process.on("exit", () => output.flush());
  standardError = output;
  return output;
}

export function createLog(settings: LogSettings, to?: DestinationStream): Logger {
  const { level, format } = settings;
  const options = {
    level,
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  const stream = to ?? standardError ?? openStandardError(settings);
  const isTerminal = !to && isatty(2);
  if (format === "json" || (format === "auto" && !isTerminal)) return pino(options, stream);
  const coloured = isTerminal && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return pino(options, { write: (json) => void stream.write(readableLine(JSON.parse(json), coloured)) });
}
