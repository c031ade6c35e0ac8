/** A line of the log, for a person. */

export interface LogLine {
  readonly time: string;
  readonly level: string;
  readonly msg?: string;
  readonly err?: { readonly stack?: string };
  readonly [field: string]: unknown;
}

const COLOURS: Readonly<Record<string, number>> = { info: 32, warn: 33, error: 31 };
const FAINT = 2;

export function readableLine({ time, level, msg = "", err, ...fields }: LogLine, coloured: boolean): string {
  const paint = (code: number, text: string): string => (coloured ? `\x1b[${code}m${text}\x1b[0m` : text);
  const details = Object.entries(fields).map(([name, value]) => ` ${paint(FAINT, `${name}=${printValue(value)}`)}`);
  const clock = paint(FAINT, new Date(time).toTimeString().slice(0, 8));
  const stack = err ? `\n  ${harmless(err.stack ?? JSON.stringify(err))}` : "";
  return `${clock} ${paint(COLOURS[level] ?? 0, level.padEnd(5))} ${harmless(msg)}${details.join("")}${stack}\n`;
}

const printValue = (value: unknown): string =>
  typeof value === "string" && /^[\w.:/@-]+$/.test(value) ? value : harmless(JSON.stringify(value));

/** Text from a service or a file can neither steer the terminal nor pass for a line of its own. */
const harmless = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) =>
    control === "\n" ? "\n  " : `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
