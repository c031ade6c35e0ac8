/** Reads races back from the files that `--json` wrote. */
import { readFileSync } from "node:fs";
import { z } from "zod";
import { CONTENDER_NAMES } from "./contenders.ts";
import { describeMethod, type Race } from "./results.ts";
import { WORKLOAD_NAMES } from "./workloads.ts";

const figures = z.object({
  requestsPerSecond: z.number(),
  requestsPerCpuSecond: z.number(),
  p50: z.number(),
  p99: z.number(),
  peakMemory: z.number(),
});
const result = figures.extend({
  workload: z.enum(WORKLOAD_NAMES),
  router: z.enum(CONTENDER_NAMES),
  runs: z.array(figures),
});
const savedRace = z.object({
  machine: z.string(),
  settings: z.object({ duration: z.number(), warmup: z.number(), runs: z.number(), connections: z.number() }),
  results: z.array(result).min(1),
});

/** Each workload comes whole from the last file that has it, since only figures of one race can be compared. */
export function readRaces([first = "", ...others]: readonly string[]): Race {
  const method = (race: Race): string => `${describeMethod(race)} Warm-up of ${race.settings.warmup} s.`;
  const base = readRace(first);
  const races = [base];
  for (const file of others) {
    const race = readRace(file);
    if (method(race) !== method(base)) {
      throw new Error(
        `These were measured differently. Run one again.\n${first}: ${method(base)}\n${file}: ${method(race)}`,
      );
    }
    races.push(race);
  }
  const results = WORKLOAD_NAMES.flatMap(
    (name) =>
      races
        .map((race) => race.results.filter(({ workload }) => workload === name))
        .findLast((found) => found.length > 0) ?? [],
  );
  return { ...base, results };
}

function readRace(file: string): Race {
  const text = new TextDecoder().decode(readFileSync(file));
  try {
    return savedRace.parse(JSON.parse(text));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : error;
    throw new Error(`${file} is not a race's results, as --json writes them.\n${cause}`);
  }
}
