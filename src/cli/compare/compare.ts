/** `serger compare`: sends the same operations to two endpoints, and shows where their replies differ. */
import { Agent } from "undici";
import type { JsonEndpoint } from "../../base/post-json.ts";
import { checked } from "../../config/checked.ts";
import { ignoredPath } from "../../config/shadow-schema.ts";
import { httpUrl } from "../../config/values.ts";
import { ignoring } from "../../features/shadow/differences.ts";
import { outcomeOf, type SampleOutcome } from "./outcome.ts";
import { readSamples, type Sample } from "./samples.ts";

interface CompareFlags {
  readonly variables?: string;
  readonly header?: Readonly<Record<string, string>>;
  readonly ignore?: readonly string[];
  readonly concurrency: number;
  /** In seconds. */
  readonly timeout: number;
  readonly allowMutations?: boolean;
  readonly format: "text" | "json";
}

const RESULTS = ["same", "different", "failed", "skipped"] as const;
const MOST_REPLY_BYTES = 128 << 20;
/** How often progress is shown, in milliseconds. */
const PROGRESS_EVERY = { terminal: 100, log: 2000 };

export async function compareEndpoints(
  one: string,
  other: string,
  files: readonly string[],
  flags: CompareFlags,
): Promise<void> {
  const isIgnored = ignoring((flags.ignore ?? []).flatMap((path) => checked("--ignore", path, ignoredPath) ?? []));
  const dispatcher = new Agent({ maxResponseSize: MOST_REPLY_BYTES });
  const endpointAt = (name: string, given: string): JsonEndpoint => ({
    url: checked(name, given, httpUrl) ?? given,
    dispatcher,
    headers: flags.header,
    timeout: flags.timeout * 1000,
  });
  const endpoints = [endpointAt("The first URL", one), endpointAt("The second URL", other)] as const;
  const samples = readSamples(files, flags);
  // What a mutation changes must reach both sides at the same point among the queries.
  const concurrency = flags.allowMutations ? 1 : flags.concurrency;
  const outcomes = await withProgress(samples, concurrency, (sample) => outcomeOf(sample, endpoints, isIgnored));
  await dispatcher.destroy();

  const counts = Object.fromEntries(
    RESULTS.map((one) => [one, outcomes.filter(({ result }) => result === one).length]),
  );
  const ok = Boolean(counts.same && !counts.different && !counts.failed);
  const text =
    flags.format === "json"
      ? JSON.stringify({ ok, ...counts, operations: outcomes }, null, 2)
      : formatOutcomes(outcomes, endpoints, RESULTS.map((result) => `${counts[result]} ${result}`).join(", "));
  process.stdout.write(`${text}\n`);
  if (counts.skipped === outcomes.length) process.stderr.write("No operation could be compared.\n");
  if (!ok) process.exitCode = 1;
}

/** The outcomes are in the samples' order. */
async function withProgress(
  samples: readonly Sample[],
  concurrency: number,
  run: (sample: Sample) => Promise<SampleOutcome>,
): Promise<SampleOutcome[]> {
  const outcomes: SampleOutcome[] = [];
  const waiting = samples.entries();
  const { stderr } = process;
  let [done, different] = [0, 0];
  const showProgress = (): unknown => {
    const progress = `Compared ${done} of ${samples.length}, ${different} different`;
    return stderr.write(stderr.isTTY ? `\r\x1b[K${progress}` : `${progress}\n`);
  };
  const timer = setInterval(showProgress, stderr.isTTY ? PROGRESS_EVERY.terminal : PROGRESS_EVERY.log);
  const work = async (): Promise<void> => {
    for (const [index, sample] of waiting) {
      const outcome = await run(sample);
      outcomes[index] = outcome;
      done++;
      if (outcome.result === "different") different++;
    }
  };
  await Promise.all(Array.from({ length: concurrency }, work)).finally(() => clearInterval(timer));
  if (stderr.isTTY) stderr.write("\r\x1b[K");
  return outcomes;
}

function formatOutcomes(
  outcomes: readonly SampleOutcome[],
  [one, other]: readonly [JsonEndpoint, JsonEndpoint],
  summary: string,
): string {
  const blocks = outcomes.flatMap(({ name, result, reason, differences }) => {
    if (!differences) return reason === undefined ? [] : `${name}: ${result}, since ${reason}`;
    const lines = differences.flatMap(({ path, first, second }) => [
      `  ${path}`,
      `    - ${first ?? "(nothing)"}`,
      `    + ${second ?? "(nothing)"}`,
    ]);
    return [`${name}: ${result}`, ...lines].join("\n");
  });
  const legend = outcomes.some(({ differences }) => differences) ? [`- ${one.url}\n+ ${other.url}`] : [];
  return [...legend, ...blocks, `${summary}.`].join("\n\n");
}
