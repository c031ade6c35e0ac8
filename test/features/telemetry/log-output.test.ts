import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LogOutput } from "../../../src/features/telemetry/log-output.ts";
import { eventually } from "../../support/client.ts";
import { folderWith } from "../../support/folder.ts";

function pipe() {
  const path = join(folderWith({}), "log");
  execFileSync("mkfifo", [path]);
  const reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  onTestFinished(() => closeSync(writer));
  const told = [];
  return { reader, told, output: new LogOutput(writer, (lost) => told.push(lost)) };
}

test("a stalled log keeps a megabyte of whole lines in order, and tells how many it lost", async () => {
  const { reader, told, output } = pipe();
  onTestFinished(() => closeSync(reader));
  const lines = Array.from({ length: 300 }, (_, index) => `${String(index).padEnd(5000, ".")}\n`);
  for (const line of lines) output.write(line);
  expect(output.lost).toBeGreaterThan(50);
  expect(output.lost).toBeLessThan(100);
  const buffer = Buffer.alloc(2 << 20);
  let size = 0;
  await eventually(() => {
    output.flush();
    size += readSync(reader, buffer, size, buffer.length - size, null);
    expect(size).toBe(5001 * (300 - output.lost));
  });
  expect(buffer.toString("latin1", 0, size) === lines.slice(0, -output.lost).join("")).toBe(true);
  expect(told).toEqual([output.lost]);
});

test("a closed log counts its lines", () => {
  const { reader, told, output } = pipe();
  closeSync(reader);
  for (const line of ["a\n", "b\n"]) output.write(line);
  expect([output.lost, told]).toEqual([2, []]);
});
