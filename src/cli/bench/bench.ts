/** `serger bench`: load on a running router, with the user's own operations. */
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import { type GraphqlRequest, readRequests } from "../operations/requests.ts";
import { runLoad } from "./load.ts";
import { formatReport, judge, LOST, Tally, type Verdict } from "./tally.ts";

interface BenchFlags {
  readonly variables?: string;
  readonly header?: Readonly<Record<string, string>>;
  readonly connections: number;
  readonly duration: number;
  readonly rate?: number;
  readonly timeout: number;
  readonly allowMutations?: boolean;
  readonly format: "text" | "json";
}

export async function bench(address: string, files: readonly string[], flags: BenchFlags): Promise<void> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new ConfigError(`"${address}" is no HTTP URL. Give the router's first, as in http://127.0.0.1:4000/graphql.`);
  }
  if (url.username || url.password) throw new ConfigError("Give credentials with --header, and not in the URL.");
  const requests = readRequests(files, flags.variables);
  const subscription = requests.find(({ type }) => type === "subscription");
  if (subscription) {
    throw new ConfigError(`${subscription.place} holds a subscription. Only queries and mutations can be load-tested.`);
  }
  const mutation = requests.find(({ type }) => type === "mutation");
  if (mutation && !flags.allowMutations) {
    throw new ConfigError(
      `${mutation.name} is a mutation, which would run many times. Add --allow-mutations if it may.`,
    );
  }

  const samples = new Map(requests.map((request) => [request.name, request]));
  for (const request of samples.values()) {
    const { hasData, problems } = await tryOnce(url, request, flags);
    if (hasData) continue;
    for (const [code, message] of problems) process.stderr.write(`${request.name} was refused. ${code}: ${message}\n`);
    process.exitCode = 1;
    return;
  }

  const tally = new Tally(samples.keys());
  const report = tally.report(await putLoad(url, requests, tally, flags));
  process.stdout.write(`${flags.format === "json" ? JSON.stringify(report, null, 2) : formatReport(report)}\n`);
  const { requests: count, requestsPerSecond, withErrors, failed } = report.total;
  if (flags.rate && requestsPerSecond < flags.rate * 0.9) {
    process.stderr.write(
      `The rate of ${flags.rate} was not reached: the router is full, or it needs more --connections.\n`,
    );
  }
  if (count === 0 || withErrors + failed > 0) process.exitCode = 1;
}

/** A wrong address, header or operation shows here, and not as a run of very quick refusals. */
async function tryOnce(url: URL, { body }: GraphqlRequest, flags: BenchFlags): Promise<Verdict> {
  try {
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...flags.header },
      body,
      redirect: "manual",
      signal: AbortSignal.timeout(flags.timeout * 1000),
    });
    return judge(reply.status, await reply.text());
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new ConfigError(`No reply from ${url}: ${reasonOf(cause)}. Check that the router runs there.`);
  }
}

async function putLoad(
  url: URL,
  requests: readonly GraphqlRequest[],
  tally: Tally,
  flags: BenchFlags,
): Promise<number> {
  const { connections, duration, rate, timeout } = flags;
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  const showProgress = (text: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  const turns = inTurn(requests);
  process.once("SIGINT", stop);
  const seconds = await runLoad<GraphqlRequest>({
    url: url.href,
    headers: flags.header,
    connections,
    seconds: duration,
    rate,
    timeout,
    signal: interrupt.signal,
    next: () => turns.next().value,
    onReply: ({ name }, { status, body, milliseconds }) => tally.add(name, judge(status, body), milliseconds),
    onLost: ({ name }) => tally.add(name, LOST),
    onSecond: (elapsed) => showProgress(`${elapsed} of ${duration} s`),
  });
  process.off("SIGINT", stop);
  showProgress("");
  return seconds;
}

function* inTurn<T>(items: readonly T[]): Generator<T, never> {
  for (;;) yield* items;
}
