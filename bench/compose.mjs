// Times composition beside @apollo/composition, and how its time and memory grow with the graph.
//
//   npm run bench:compose -- [--locations 100] [--types 2000] [--rounds 3] [--no-peer]
//
// Each of serger's figures is the median of the rounds, each in a fresh process. Time is CPU time, of all threads, so other work on
// the machine matters little. Memory is the growth of the peak resident size. It exits with 1 if a target is missed.
import { execFileSync } from "node:child_process";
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
  .option("--rounds <n>", "runs of serger for each figure; the peer runs once", count, 3)
  .option("--no-peer", "leave @apollo/composition out")
  .parse();
const { locations, types, rounds, peer } = command.opts();
if (locations < 3 || types % (locations * 10) !== 0) {
  command.error("--locations must be 3 or more, and --types a multiple of ten times that.");
}

function measure(composer, dialect, size, times) {
  const script = fileURLToPath(new URL("compose/measure.mjs", import.meta.url));
  const args = ["--max-old-space-size=4096", script, composer, dialect, locations, size].map(String);
  const env = { ...process.env, NODE_ENV: "production" };
  const runs = Array.from({ length: times }, () => JSON.parse(execFileSync(process.execPath, args, { env })));
  const median = (figure) => runs.map((run) => run[figure]).sort((a, b) => a - b)[times >> 1];
  const result = { seconds: median("seconds"), megabytes: median("megabytes"), digest: runs[0].digest };
  const figures = [`${size} types`, `${result.seconds.toFixed(2)} s`, `${result.megabytes.toFixed(0)} MB`];
  console.log(composer.padEnd(7), dialect.padEnd(11), ...figures.map((figure) => figure.padStart(12)));
  return result;
}

function judge(what, ratio, most) {
  console.log(`${ratio <= most ? "met   " : "MISSED"} ${what}: ${ratio.toPrecision(3)} (at most ${most})`);
  if (ratio > most) process.exitCode = 1;
}

const sizes = [types / 10, types, types * 10];
const ours = sizes.map((size) => measure("serger", "composite", size, rounds));
const federated = measure("serger", "federation", types, rounds);
const theirs = peer ? [measure("apollo", "federation", types, 1)] : [];

if ([federated, ...theirs].some(({ digest }) => digest !== ours[1].digest)) {
  throw new Error("The API schemas differ, so the composers did not do the same work.");
}
for (const { seconds } of theirs) {
  judge("composite, as a share of the peer's time", ours[1].seconds / seconds, MOST_OF_PEER);
  console.log(`       federation, as a share of the peer's time: ${(federated.seconds / seconds).toPrecision(3)}`);
}
for (const step of [1, 2]) {
  const span = `from ${sizes[step - 1]} to ${sizes[step]} types`;
  judge(`growth of time ${span}`, ours[step].seconds / ours[step - 1].seconds, MOST_GROWTH);
  judge(`growth of memory ${span}`, ours[step].megabytes / ours[step - 1].megabytes, MOST_GROWTH);
}
