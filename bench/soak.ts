/** `npm run soak`: steady load on serger while its locations are killed, and clients and neighbours misbehave. */
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { runLoad } from "../src/cli/bench/load.ts";
import { wholeNumber } from "../src/cli/flags.ts";
import type { Memory, NodeProgram } from "./node-program.ts";
import type { Program } from "./program.ts";
import { median } from "./results.ts";
import { runScript } from "./script.ts";
import { LOCATIONS, type LocationName } from "./services/schemas.ts";
import { type Router, Site } from "./site.ts";
import { cause, FAULTS } from "./soak-faults.ts";
import { type Neighbours, startNeighbours } from "./soak-neighbours.ts";
import { isHonestlyPartial, isRight } from "./verdict.ts";
import { type Call, WORKLOADS } from "./workloads.ts";

/** Each location is down for each of these in turn, in milliseconds: within a retry's reach, and well beyond. */
const OUTAGES = [0, 500, 4000];
const CALM = 10_000;
const SAMPLES = 30;
/** By how much the last third of the run may hold more memory than the middle third. */
const GROWTH = 1.1;
const RECOVERY = 60_000;

const flags = new Command("npm run soak --")
  .description("Checks that every client gets a right answer or a GraphQL error, and that memory stays flat.")
  .option("--duration <seconds>", "of the whole run", wholeNumber(30, 604_800), 600)
  .option("--rate <n>", "requests a second", wholeNumber(1), 200)
  .parse()
  .opts<{ duration: number; rate: number }>();

const counts = { right: 0, "with errors": 0, wrong: 0, lost: 0, kills: 0, faults: 0, harmful: 0 };
const tally = (): string =>
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(", ");
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

await runScript(async () => {
  const site = await Site.open();
  const locations = new Map<LocationName, Program>();
  for (const name of LOCATIONS) locations.set(name, await site.startLocations([name]));
  const neighbours = await startNeighbours();
  site.add(neighbours.additions);
  const router = await site.startSerger();
  const end = Date.now() + flags.duration * 1000;
  const [samples] = await Promise.all([
    watchMemory(router),
    disturb(site, locations, end),
    load(router),
    misbehave(router, neighbours, end),
    router.program.stallLog(flags.duration * 500),
  ]);

  const faults: string[] = [];
  if (counts.wrong + counts.lost > 0) faults.push("Some clients got a wrong answer or none.");
  if (counts.harmful > 0) faults.push("A fault harmed a request that had no part in it.");
  if (counts.faults < Object.keys(FAULTS).length) faults.push("The run was too short for every fault.");
  if (counts.right === 0 || counts.kills === 0) faults.push("The run had no right answers or no kills.");
  if (!(await recovers(router))) faults.push("The router did not recover once all locations were back.");
  if (!(await isIdle(router))) faults.push("Places stayed taken after every client had left.");
  console.log(tally());
  for (const kind of ["heap", "rss"] as const) {
    const third = (index: number): number =>
      median(samples.slice((index * SAMPLES) / 3, ((index + 1) * SAMPLES) / 3).map((sample) => sample[kind]));
    console.log(`${kind}, by thirds of the run: ${[0, 1, 2].map((index) => megabytes(third(index))).join(", ")}`);
    if (third(2) > third(1) * GROWTH) faults.push(`The ${kind} grew.`);
  }
  if (faults.length > 0) throw new Error(faults.join("\n"));
  console.log("Every client got a right answer or a GraphQL error, and memory stayed flat.");
});

function load({ url }: Router): Promise<number> {
  let calls = 0;
  return runLoad<Call>({
    url,
    connections: 20,
    seconds: flags.duration,
    rate: flags.rate,
    timeout: 60,
    next: () => {
      const turn = Math.floor(calls / 10);
      const slot = calls++ % 10;
      if (slot > 1) return WORKLOADS.small.call(calls);
      // A bounded set, since a plan cache that is still filling would hide a leak or look like one.
      return slot === 0 ? WORKLOADS.deep.call(0) : WORKLOADS.cold.call(turn % 200);
    },
    onReply: (call, { status, body }) => {
      if (status === 200 && isRight(call, body)) counts.right++;
      else if (status === 200 && isHonestlyPartial(call, body)) counts["with errors"]++;
      else if (counts.wrong++ < 5) console.error(`A wrong reply, with status ${status}: ${body.slice(0, 400)}`);
    },
    onLost: () => counts.lost++,
  });
}

async function disturb(site: Site, locations: Map<LocationName, Program>, end: number): Promise<void> {
  while (Date.now() + CALM < end) {
    // Load comes in a burst each second, which a kill should sometimes land in.
    await sleep(CALM - Math.random() * 1000);
    const name = LOCATIONS[counts.kills % LOCATIONS.length] ?? "parcels";
    await locations.get(name)?.kill();
    await sleep(OUTAGES[counts.kills++ % OUTAGES.length]);
    locations.set(name, await site.startLocations([name]));
  }
}

async function misbehave({ url }: Router, neighbours: Neighbours, end: number): Promise<void> {
  for (;;) {
    for (const [name, fault] of Object.entries(FAULTS)) {
      if (Date.now() > end) return;
      const harm = await cause(fault, url, neighbours);
      counts.faults++;
      if (harm !== undefined && counts.harmful++ < 5) console.error(`With ${name}: ${harm}`);
      await sleep(500);
    }
  }
}

async function isIdle({ url }: Router): Promise<boolean> {
  for (const deadline = Date.now() + RECOVERY; Date.now() < deadline; await sleep(500)) {
    const metrics = await (await fetch(new URL("/metrics", url))).text();
    if (["http_requests_in_flight", "subscriptions_open"].every((name) => metrics.includes(`\nserger_${name} 0\n`)))
      return true;
  }
  return false;
}

async function watchMemory({ program }: Router<NodeProgram>): Promise<Memory[]> {
  const samples: Memory[] = [];
  const started = Date.now();
  while (samples.length < SAMPLES) {
    const due = (flags.duration * (samples.length + 1)) / SAMPLES;
    await sleep(Math.max(0, started + due * 1000 - Date.now()));
    const usage = await program.memory();
    samples.push(usage);
    console.error(`${Math.round(due)} s: ${tally()}; heap ${megabytes(usage.heap)}, rss ${megabytes(usage.rss)}`);
  }
  return samples;
}

async function recovers({ url }: Router): Promise<boolean> {
  const call = WORKLOADS.deep.call(0);
  for (const deadline = Date.now() + RECOVERY; Date.now() < deadline; await sleep(500)) {
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: call.body,
    });
    if (isRight(call, await reply.text())) return true;
  }
  return false;
}
