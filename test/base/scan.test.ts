import { expect, test } from "vitest";
import { MOST_DEPTH, scanJson } from "../../src/base/json/scan.ts";
import { differenceOn, tryScanner } from "../fuzz/scanner.ts";

const scan = (text) => scanJson(Buffer.from(text));
const WINDOW = 65_536;

test("the scanner agrees with JSON.parse on generated and damaged texts", () => {
  const verdicts = Array.from({ length: 4000 }, (_, seed) => tryScanner(seed));
  expect(verdicts.filter((verdict) => verdict !== "taken" && verdict !== "refused")).toEqual([]);
  for (const kind of ["taken", "refused"])
    expect(verdicts.filter((verdict) => verdict === kind).length).toBeGreaterThan(1000);
});

test.each([
  '{"k\\u00e9\\"":[-12.5e+3,true,false,null,"\\\\ü",{}]}',
  "[1,]",
  '"\\u12g4"',
  "[tru]",
  "-",
  "1.e2",
  '{"a" 1}',
  '"a\nb"',
  "01",
])("a window may end anywhere in %j", (text) => {
  for (let before = 0; before <= text.length + 1; before++)
    expect(differenceOn(Buffer.from(" ".repeat(WINDOW - before) + text))).toBeUndefined();
});

test("a text of the most records for its length is whole", () => {
  const deep = `${"[".repeat(MOST_DEPTH - 1)}${"]".repeat(MOST_DEPTH - 1)}`;
  for (const item of ["0", "[]", deep])
    expect(differenceOn(Buffer.from(`[${`${item},`.repeat(200_000 / item.length)}0]`))).toBeUndefined();
});

test("depth and the length of a number have a bound", () => {
  const nested = (depth) => scan(`${"[".repeat(depth)}${"]".repeat(depth)}`) !== undefined;
  expect([MOST_DEPTH, MOST_DEPTH + 1, 500_000].map(nested)).toEqual([true, false, false]);
  expect(scan(`[${"1".repeat(WINDOW + 1)}]`)).toBeUndefined();
});
