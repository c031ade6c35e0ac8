/** `npm run fuzz:growth`: a run of the fuzzer's mode that looks for work that grows faster than its input. */
import { randomInt } from "node:crypto";
import { Command } from "commander";
import { wholeNumber } from "../../../src/cli/flags.ts";

// graphql-js reads this as it loads, and is much slower without it.
process.env.NODE_ENV = "production";
const { tryGrowing } = await import("./growth.ts");
const { joinCase } = await import("./joins.ts");
const { lengthenedCases } = await import("./lengthened.ts");

const OPERATIONS = 4;

const { seed: first = randomInt(1e9), seeds } = new Command("npm run fuzz:growth --")
  .description("Runs generated cases at one and at ten times the size, and flags work that grows much faster.")
  .option("--seed <n>", "the first seed (default: a random one)", wholeNumber(0))
  .option("--seeds <n>", `how many, each with one join and ${OPERATIONS} operations on a graph`, wholeNumber(1), 200)
  .parse()
  .opts<{ seed?: number; seeds: number }>();

console.error(`Seed ${first}`);
let flagged = 0;
for (let seed = first; seed < first + seeds; seed++) {
  for (const growing of [joinCase(seed), ...lengthenedCases(seed, OPERATIONS)]) {
    const report = await tryGrowing(growing);
    if (!report) continue;
    flagged++;
    console.log(`${report}\n\nTo see it again: npm run fuzz:growth -- --seed ${seed} --seeds 1\n`);
  }
}
console.log(`${flagged} of ${seeds * (1 + OPERATIONS)} cases grow too fast.`);
process.exitCode = flagged > 0 ? 1 : 0;
