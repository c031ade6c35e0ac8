import { expect, test } from "vitest";
import { SpanQueue } from "../../../src/features/telemetry/span-queue.ts";

test("spans that the SDK cannot keep up with are dropped and reported, and later ones pass again", async () => {
  const [handed, losses] = [[], []];
  let release = () => {};
  const busy = new Promise((resolve) => {
    release = resolve;
  });
  const exportSpans = (json) => {
    handed.push(...JSON.parse(json));
    return busy;
  };
  const queue = new SpanQueue(exportSpans, 60_000, (cause) => losses.push(cause));
  for (let number = 0; number < 100 * 256; number++) queue.record(number);
  expect([handed.length, losses.length]).toEqual([64 * 256, 36]);

  release();
  await queue.close();
  queue.record("last");
  await queue.close();
  expect(handed.at(-1)).toBe("last");
});
