// Times composition beside @apollo/composition, and how its time and memory grow with the graph.
//
//   npm run bench:compose -- [--locations 100] [--types 2000] [--rounds 3] [--no-peer]
//
// Each run is a fresh process, and the composers take turns. serger's figures are medians, and the peer's are of its
// fastest run. CPU time counts all threads, and memory is the growth of the peak resident size. It exits with 1 if a
// target is missed.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError } from "commander";

const MOST_OF_PEER = 1 / 5;
const MOST_GROWTH = 15;

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const command = new Command()
  .option("--locations <n>", "locations in the graph", count, 100)
  .option("--types <n>", "types in the graph, of ten fields each", count, 2000)
  .option("--rounds <n>", "runs for each figure", count, 3)
  .option("--no-peer", "leave @apollo/composition out")
  .parse();
const { locations, types, rounds, peer } = command.opts();
if (locations < 3 || types % (locations * 10) !== 0) {
  command.error("--locations must be 3 or more, and --types a multiple of ten times that.");
}

const entry = (composer, dialect, size) => ({ composer, dialect, size, runs: [] });
const bySize = [types / 10, types, types * 10].map((size) => entry("serger", "composite", size));
const federated = entry("serger", "federation", types);
const apollo = entry("apollo", "federation", types);
const entries = [...bySize, federated, ...(peer ? [apollo] : [])];

function run({ composer, dialect, size, runs }) {
  const script = fileURLToPath(new URL("compose/measure.mjs", import.meta.url));
  const args = ["--max-old-space-size=4096", script, composer, dialect, locations, size].map(String);
  const env = { ...process.env, NODE_ENV: "production" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
  if (status === 0) runs.push(JSON.parse(stdout));
  else if (composer === "apollo" && stderr.includes("RangeError")) console.error("The peer overflowed its stack.");
  else command.error(`${composer} failed on ${size} types:\n${stderr}`);
}

function summarize({ composer, dialect, size, runs }) {
  if (runs.length === 0) command.error("No run of the peer ended. Try more --rounds.");
  const rank = composer === "apollo" ? 0 : runs.length >> 1;
  const [elapsed, cpu, megabytes] = ["elapsed", "cpu", "megabytes"].map(
    (figure) => runs.map((one) => one[figure]).sort((a, b) => a - b)[rank],
  );
  const cells = [`${size} types`, `${elapsed.toFixed(2)} s`, `${cpu.toFixed(2)} CPU s`, `${megabytes.toFixed(0)} MB`];
  console.log(composer.padEnd(8), dialect.padEnd(11), ...cells.map((cell) => cell.padStart(13)));
  return { elapsed, cpu, megabytes };
}

function judge(what, ratio, most) {
  console.log(`${ratio <= most ? "met   " : "MISSED"} ${what}: ${ratio.toPrecision(3)} (at most ${most})`);
  if (ratio > most) process.exitCode = 1;
}

for (let round = 0; round < rounds; round++) entries.forEach(run);
const figures = new Map(entries.map((one) => [one, summarize(one)]));

const digests = entries.filter(({ size }) => size === types).flatMap(({ runs }) => runs.map(({ digest }) => digest));
if (new Set(digests).size > 1) throw new Error("The API schemas differ, so the composers did not do the same work.");

const ratio = (one, other, figure) => figures.get(one)[figure] / figures.get(other)[figure];
if (peer) {
  for (const one of [bySize[1], federated]) {
    const what = `${one.composer}, ${one.dialect}: share of the peer's`;
    judge(`${what} time`, ratio(one, apollo, "elapsed"), MOST_OF_PEER);
    console.log(`       ${what} CPU: ${ratio(one, apollo, "cpu").toPrecision(3)}`);
  }
}
for (const [smaller, larger] of [bySize.slice(0, 2), bySize.slice(1)]) {
  const span = `from ${smaller.size} to ${larger.size} types`;
  judge(`growth of time ${span}`, ratio(larger, smaller, "elapsed"), MOST_GROWTH);
  judge(`growth of memory ${span}`, ratio(larger, smaller, "megabytes"), MOST_GROWTH);
}
