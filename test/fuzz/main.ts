/** `npm run fuzz`: a long run of the differential fuzzer. */
import { randomInt } from "node:crypto";
import { Command } from "commander";
import { wholeNumber } from "../../src/cli/flags.ts";

// graphql-js reads this as it loads, and is much slower without it.
process.env.NODE_ENV = "production";
// Generated resolvers fail often, and a deep stack for each is costly.
Error.stackTraceLimit = 4;
const { fuzz } = await import("./fuzz.ts");
const { fuzzCache } = await import("./cache/fuzz-cache.ts");

const flags = new Command("npm run fuzz --")
  .description("Compares the router with graphql-js on generated graphs and operations.")
  .option("--seed <n>", "the seed of the first graph (default: a random one)", wholeNumber(0))
  .option("--graphs <n>", "how many graphs", wholeNumber(1), 2000)
  .option("--operations <n>", "how many operations on each graph", wholeNumber(1), 50)
  .option("--shrink <seconds>", "how long a difference may be shrunk", wholeNumber(0), 60)
  .option("--cache", "with the response cache on, several users, changing data and invalidations")
  .parse()
  .opts<{ seed?: number; graphs: number; operations: number; shrink: number; cache?: true }>();

const { seed = randomInt(1e9), graphs, operations } = flags;
const started = Date.now();
const tally = (done: { graphs: number; operations: number }): string =>
  `${done.operations} operations over ${done.graphs} graphs in ${Math.round((Date.now() - started) / 1000)} s`;

console.error(`Seed ${seed}`);
const summary = await (flags.cache ? fuzzCache : fuzz)({
  seed,
  graphs,
  operations,
  shrinkTime: flags.shrink * 1000,
  onGraph: (done: { graphs: number; operations: number }) =>
    done.graphs % 100 === 0 && done.graphs < graphs && console.error(tally(done)),
});

if (summary.failure) {
  console.log(`${summary.failure.report}\n\nFound after ${tally(summary)}. To see it again:`);
  console.log(
    `npm run fuzz -- --seed ${summary.failure.seed} --graphs 1 --operations ${operations}${flags.cache ? " --cache" : ""}`,
  );
  process.exitCode = 1;
} else {
  for (const [feature, count] of summary.reached) console.log(`${String(count).padStart(8)}  ${feature}`);
  console.log(`No difference in ${tally(summary)}.`);
}
