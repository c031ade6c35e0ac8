/** A race as an SVG: a panel of bars for each workload. It has its own background, so it reads on light and dark pages. */
import { formatFigure } from "../src/cli/bench/table.ts";
import { describeMethod, type Race, type Result, ratioToBestPeer } from "./results.ts";
import { CONTENDERS } from "./site.ts";
import { WORKLOADS, type WorkloadName } from "./workloads.ts";

const TITLE = "Requests per CPU-second (more is better)";
const WIDTH = 880;
const MARGIN = 20;
const TOP = 48;
const PANEL_WIDTH = (WIDTH - 2 * MARGIN) / 2;
const LABEL_WIDTH = 176;
const LONGEST_BAR = 125;
const ROW = 22;
const MUTED = 'fill="#59636e"';

export function drawChart(race: Race): string {
  const workloads = [...new Set(race.results.map(({ workload }) => workload))];
  const panelHeight = (race.results.length / workloads.length + 2) * ROW;
  const height = TOP + Math.ceil(workloads.length / 2) * panelHeight + MARGIN;
  const panels = workloads.map((workload, index) => {
    const [x, y] = [MARGIN + (index % 2) * PANEL_WIDTH, TOP + Math.floor(index / 2) * panelHeight];
    return `<g transform="translate(${x} ${y})">\n${panel(workload, race).join("\n")}\n</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#1f2328">
<title>${TITLE}</title>
<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>
${text(MARGIN, 30, TITLE, 'font-size="16" font-weight="600"')}
${panels.join("\n")}
${text(MARGIN, height - 14, `${describeMethod(race)} Each panel has its own scale.`, `font-size="11" ${MUTED}`)}
</svg>
`;
}

function panel(workload: WorkloadName, race: Race): string[] {
  const results = race.results.filter((result) => result.workload === workload);
  const most = Math.max(...results.map((result) => result.requestsPerCpuSecond));
  const bar = (result: Result, index: number): string[] => {
    const y = (index + 1) * ROW;
    const length = Math.max(1, Math.round((result.requestsPerCpuSecond / most) * LONGEST_BAR));
    const isOurs = result.router === "serger";
    const ratio = isOurs ? ratioToBestPeer(result, race) : null;
    const figure = `${formatFigure(result.requestsPerCpuSecond)}${ratio ? ` (${ratio.toFixed(1)}×)` : ""}`;
    const style = isOurs ? 'font-weight="600"' : MUTED;
    return [
      text(0, y + 12, CONTENDERS[result.router], style),
      `<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="16" rx="2" fill="${isOurs ? "#0969da" : "#afb8c1"}"/>`,
      text(LABEL_WIDTH + length + 6, y + 12, figure, style),
    ];
  };
  return [
    text(0, 12, `${workload}: ${WORKLOADS[workload].summary}`, 'font-size="13" font-weight="600"'),
    ...results.flatMap(bar),
  ];
}

function text(x: number, y: number, content: string, attributes: string): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
}
