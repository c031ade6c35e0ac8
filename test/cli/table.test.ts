import { expect, test } from "vitest";
import { formatTable } from "../../src/cli/table.ts";

test("a table may have a row for each of many clients and coordinates", () => {
  const rows = [["coordinate", "count"], ...Array(300_000).fill(["Hut.roof", "7"])];
  const lines = formatTable(rows).split("\n");
  expect([lines.length, lines[0], lines.at(-1)]).toEqual([300_001, "coordinate  count", "Hut.roof        7"]);
});
