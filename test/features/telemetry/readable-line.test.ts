import { expect, test } from "vitest";
import { readableLine } from "../../../src/features/telemetry/readable-line.ts";

const time = new Date(2030, 0, 2, 9, 5, 7).toISOString();

test("a line has the local time, its level, its message and its fields", () => {
  const line = { time, level: "warn", msg: "Slow", location: "books", cause: "no route", failures: 3 };
  expect(readableLine(line, false)).toBe('09:05:07 warn  Slow location=books cause="no route" failures=3\n');
  expect(readableLine(line, true)).toContain("\x1b[33mwarn \x1b[0m");
});

test("others' text neither steers the terminal nor starts a line", () => {
  const line = { time, level: "error", msg: "a\x1b[2J\nb\r", cause: "\x9b1m", err: { stack: "Error: c\nat d" } };
  expect(readableLine(line, false)).toBe('09:05:07 error a\\x1b[2J\n  b\\x0d cause="\\x9b1m"\n  Error: c\n  at d\n');
});
