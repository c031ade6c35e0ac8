/** A race as the tables of docs/guides/performance.md: a column for each workload, with its best figure in bold. */
import { formatFigure } from "../src/cli/table.ts";
import { CONTENDER_NAMES, CONTENDERS } from "./contenders.ts";
import type { Figures } from "./measure.ts";
import { describeMethod, describeRatio, type Race, ratioTo, resultOf, workloadsOf } from "./results.ts";

export function formatMarkdown(race: Race): string {
  const workloads = workloadsOf(race);
  const routers = CONTENDER_NAMES.filter((name) => race.results.some(({ router }) => router === name));

  const figures = (title: string, figure: keyof Figures, best: (...values: number[]) => number): string[][] => {
    const winners = workloads.map((workload) =>
      best(...race.results.filter((result) => result.workload === workload).map((result) => result[figure])),
    );
    const rows = routers.map((router) => {
      const cells = workloads.map((workload, column) => {
        const value = resultOf(race, workload, router)?.[figure] ?? null;
        return value === winners[column] ? `**${formatFigure(value)}**` : formatFigure(value);
      });
      return [CONTENDERS[router], ...cells];
    });
    return [[title, ...workloads], ...rows];
  };
  const ratios = routers
    .filter((peer) => workloads.some((workload) => ratioTo(race, workload, peer) !== undefined))
    .map((peer) => [
      `serger ÷ ${CONTENDERS[peer]}`,
      ...workloads.map((workload) => describeRatio(ratioTo(race, workload, peer))),
    ]);

  const tables = [
    [...figures("requests per CPU-second", "requestsPerCpuSecond", Math.max), ...ratios],
    figures("p99, ms", "p99", Math.min),
    figures("peak memory, MB", "peakMemory", Math.min),
  ];
  return [...tables.map(table), `${describeMethod(race)} The best of each column is in bold.`].join("\n\n");
}

function table(rows: readonly (readonly string[])[]): string {
  const [head = [], ...body] = rows;
  const widths = head.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n");
}
