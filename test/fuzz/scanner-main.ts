/** `npm run fuzz:scanner`: a long run of the JSON scanner against `JSON.parse`. */
import { randomInt } from "node:crypto";
import { Command } from "commander";
import { wholeNumber } from "../../src/cli/flags.ts";
import { tryScanner } from "./scanner.ts";

const { seed = randomInt(1e9), minutes } = new Command("npm run fuzz:scanner --")
  .description("Compares the JSON scanner with JSON.parse on generated and damaged texts.")
  .option("--seed <n>", "the seed of the first text (default: a random one)", wholeNumber(0))
  .option("--minutes <n>", "how long to run", wholeNumber(1), 60)
  .parse()
  .opts<{ seed?: number; minutes: number }>();

const counts = { taken: 0, refused: 0 };
const end = Date.now() + minutes * 60_000;
console.error(`Seed ${seed}`);
for (let next = seed; Date.now() < end; next++) {
  const verdict = tryScanner(next);
  if (verdict === "taken" || verdict === "refused") counts[verdict]++;
  else {
    console.log(verdict);
    process.exit(1);
  }
}
console.log(`No difference in ${counts.taken} texts that are JSON and ${counts.refused} that are not.`);
