/** The fuzzer's second mode: it runs each case at one and at ten times the size, and flags work that grows much faster. */
import type { LocationReply, LocationRequest, Send } from "../../../src/contracts/send.ts";
import { parametersOfBody } from "../../../src/transport/http/parameters.ts";
import { BarePipeline, type TestRequest } from "../../support/pipeline.ts";

export interface GrowingCase {
  readonly description: string;
  readonly supergraph: string;
  /** The JSON of its request, and its locations, at so many times the size. */
  at(times: number): { readonly request: string; readonly locations: Readonly<Record<string, Send>> };
}

export interface Sample {
  /** Of the request, the locations' replies, and the reply. */
  readonly bytes: number;
  /** In milliseconds of CPU time. */
  readonly work: number;
}

/** Work that grows with the square costs ten times as much for each byte, and collecting garbage up to three. */
const MOST_GROWTH = 4;
/** Less work than this is mostly noise. */
const LEAST_WORK = 40;
const RUNS = 3;
const REPLY_SIZE = 32 << 20;

export function growsTooFast(small: Sample, large: Sample): boolean {
  return large.work > LEAST_WORK && large.work / large.bytes > (MOST_GROWTH * small.work) / small.bytes;
}

/** Gives a report if the case grows too fast, both times that it is tried. */
export async function tryGrowing(growing: GrowingCase): Promise<string | undefined> {
  const samples = async (): Promise<[Sample, Sample]> => [await sample(growing, 1), await sample(growing, 10)];
  if (!growsTooFast(...(await samples()))) return undefined;
  const again = await samples();
  if (!growsTooFast(...again)) return undefined;
  const figures = again.map(({ bytes, work }) => `${bytes} bytes take ${work.toFixed(1)} ms`).join(", and ");
  return `Work grows faster than its input: ${figures}.\n\n${growing.description}`;
}

/** The first run plans, and asks the locations. The others get the same replies for nothing, so only the front is timed. */
export async function sample({ supergraph, at }: GrowingCase, times: number): Promise<Sample> {
  const { request, locations } = at(times);
  let bytes = 0;
  const replaying = (send: Send): Send => {
    const replies = new Map<string, LocationReply>();
    return async (asked: LocationRequest) => {
      const key = asked.body.toString("latin1");
      const reply = replies.get(key) ?? (await send(asked));
      replies.set(key, reply);
      bytes += reply.body?.length ?? 0;
      return reply;
    };
  };
  const graph = new BarePipeline({
    supergraph,
    locations: Object.fromEntries(Object.entries(locations).map(([name, send]) => [name, replaying(send)])),
    replySize: REPLY_SIZE,
    onError: (error) => console.error(error),
  });
  let work = Number.POSITIVE_INFINITY;
  for (let run = 0; run <= RUNS; run++) {
    const before = process.cpuUsage();
    bytes = request.length;
    // The cast holds for what the cases write.
    const parameters = parametersOfBody(Buffer.from(request), 0) as TestRequest;
    const { body, code, rest = [] } = await graph.execute({ ...parameters, parts: true });
    if (code !== undefined) throw new Error(`The router refuses the case: ${body}`);
    const bodies = [body];
    for await (const part of rest) bodies.push(part.body);
    const { user, system } = process.cpuUsage(before);
    // A reply that was given up has been written up to the limit.
    for (const one of bodies) bytes += one.includes('"REPLY_TOO_LARGE"') ? REPLY_SIZE : one.length;
    if (run > 0) work = Math.min(work, (user + system) / 1000);
  }
  return { bytes, work };
}
