import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { drawChart } from "../../bench/chart.ts";
import { judgeGoals } from "../../bench/goals.ts";
import { formatMarkdown } from "../../bench/markdown.ts";
import { formatResults } from "../../bench/results.ts";
import { readRaces } from "../../bench/saved.ts";

const settings = { duration: 10, warmup: 10, runs: 1, connections: 20 };
const raceOf = (...rows) => ({
  machine: "A machine",
  settings,
  results: rows.map(([workload, router, requestsPerCpuSecond, p99 = 1, peakMemory = 1]) => {
    return { workload, router, requestsPerCpuSecond, requestsPerSecond: 1, p50: 1, p99, peakMemory, runs: [] };
  }),
});
const race = raceOf(
  ["small", "serger", 1700, 5, 150],
  ["small", "grafbase", 1000, 5, 50],
  ["cold", "serger", 999, 9, 151],
  ["cold", "grafbase", 1000, 8, 60],
);

const folder = mkdtempSync(join(tmpdir(), "serger-results-"));
afterAll(() => rmSync(folder, { recursive: true }));
function save(name, content) {
  writeFileSync(join(folder, name), JSON.stringify(content));
  return join(folder, name);
}

test("a goal is met at its bound, and missed just beyond it", () => {
  expect(judgeGoals(race).map(({ workload, measured, wanted, isMet }) => [workload, measured, wanted, isMet])).toEqual([
    ["small", "1.70", "at least 1.70", true],
    ["small", "5", "at most 5", true],
    ["small", "150", "at most 150", true],
    ["cold", "0.99", "at least 1.00", false],
    ["cold", "9", "at most 8", false],
    ["cold", "151", "at most 150", false],
  ]);
});

test("without Grafbase only memory is judged", () => {
  const goals = judgeGoals(raceOf(["deep", "serger", 9], ["deep", "apollo", 1]));
  expect(goals.map(({ figure }) => figure)).toEqual(["peak MB"]);
});

test("the narrowest loss is called a loss in every form", () => {
  expect(formatResults(race)).toMatch(/cold +Grafbase +1,000 +a loss, 0\.99/);
  expect(drawChart(race).match(/serger (wins|loses)[^<]+/g)).toEqual([
    "serger wins: 1.70× Grafbase",
    "serger loses: 0.99× Grafbase",
  ]);
  expect(formatMarkdown(race).split("\n\n", 2).join("\n\n")).toBe(`\
| requests per CPU-second | small     | cold         |
| ----------------------- | --------- | ------------ |
| serger                  | **1,700** | 999          |
| Grafbase                | 1,000     | **1,000**    |
| serger ÷ Grafbase       | 1.70      | a loss, 0.99 |

| p99, ms  | small | cold  |
| -------- | ----- | ----- |
| serger   | **5** | 9     |
| Grafbase | **5** | **8** |`);
});

test("the chart holds serger against the fastest peer", () => {
  const chart = drawChart(raceOf(["wide", "serger", 100], ["wide", "grafbase", 50], ["wide", "hive-router", 200]));
  expect(chart).toContain("serger loses: 0.50× Hive Router");
});

test("saved races join, and a workload comes whole from the last file that has it", () => {
  const again = raceOf(["small", "serger", 5]);
  const { results } = readRaces([save("first.json", race), save("again.json", again)]);
  expect(results).toEqual([...again.results, ...race.results.slice(2)]);
});

test("races of two methods do not join, and another file is refused by name", () => {
  const shorter = save("shorter.json", { ...race, settings: { ...settings, warmup: 1 } });
  expect(() => readRaces([save("first.json", race), shorter])).toThrow(/measured differently.*shorter\.json/s);
  expect(() => readRaces([save("other.json", {})])).toThrow("other.json is not a race's results");
});
