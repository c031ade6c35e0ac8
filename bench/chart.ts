/** A race as an SVG: a panel of bars for each workload. It has its own background, so it reads on light and dark pages. */
import { formatFigure } from "../src/cli/table.ts";
import { CONTENDERS } from "./contenders.ts";
import { describeMethod, formatRatio, type Race, type Result, ratioTo, workloadsOf } from "./results.ts";
import { WORKLOADS, type WorkloadName } from "./workloads.ts";

const TITLE = "Requests per CPU-second (more is better)";
const WIDTH = 880;
const MARGIN = 20;
const TOP = 48;
const PANEL_WIDTH = (WIDTH - 2 * MARGIN) / 2;
const LABEL_WIDTH = 176;
const LONGEST_BAR = 180;
const ROW = 22;
const MUTED = 'fill="#59636e"';

export function drawChart(race: Race): string {
  const workloads = workloadsOf(race);
  const panelHeight = (new Set(race.results.map(({ router }) => router)).size + 3) * ROW;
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

/** The fastest router is on top. */
function panel(workload: WorkloadName, race: Race): string[] {
  const results = race.results
    .filter((result) => result.workload === workload)
    .sort((a, b) => b.requestsPerCpuSecond - a.requestsPerCpuSecond);
  const most = Math.max(...results.map((result) => result.requestsPerCpuSecond));
  const bar = (result: Result, index: number): string[] => {
    const y = (index + 2) * ROW - 4;
    const length = Math.max(1, Math.round((result.requestsPerCpuSecond / most) * LONGEST_BAR));
    const isOurs = result.router === "serger";
    const style = isOurs ? 'font-weight="600"' : MUTED;
    return [
      text(0, y + 12, CONTENDERS[result.router], style),
      `<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="16" rx="2" fill="${isOurs ? "#0969da" : "#afb8c1"}"/>`,
      text(LABEL_WIDTH + length + 6, y + 12, formatFigure(result.requestsPerCpuSecond), style),
    ];
  };
  return [
    text(0, 12, `${workload}: ${WORKLOADS[workload].summary}`, 'font-size="13" font-weight="600"'),
    ...outcome(
      race,
      results.find(({ router }) => router !== "serger"),
    ),
    ...results.flatMap(bar),
  ];
}

function outcome(race: Race, bestPeer: Result | undefined): string[] {
  const ratio = bestPeer && ratioTo(race, bestPeer.workload, bestPeer.router);
  if (!bestPeer || ratio === undefined) return [];
  const [word, color] = ratio < 1 ? ["loses", "#cf222e"] : ["wins", "#1a7f37"];
  const sentence = `serger ${word}: ${formatRatio(ratio)}× ${CONTENDERS[bestPeer.router]}`;
  return [text(0, 30, sentence, `font-weight="600" fill="${color}"`)];
}

function text(x: number, y: number, content: string, attributes: string): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
}
