/** What became of the requests of `serger bench`. */
import { isRecord } from "../../base/records.ts";
import { formatFigure, formatTable } from "../table.ts";
import { Latencies, type Percentiles } from "./latencies.ts";

export interface Counts {
  readonly requests: number;
  readonly requestsPerSecond: number;
  /** GraphQL replies that have `errors`, whatever their HTTP status. */
  readonly withErrors: number;
  /** Requests that got no GraphQL reply. */
  readonly failed: number;
  readonly latency: Percentiles;
}

export interface BenchReport {
  readonly seconds: number;
  readonly total: Counts;
  readonly operations: readonly ({ readonly name: string } & Counts)[];
  /** How many requests met each kind of problem, most first, with the first message of that kind. */
  readonly problems: readonly { readonly code: string; readonly requests: number; readonly message: string }[];
}

export interface Verdict {
  readonly outcome: "ok" | "withErrors" | "failed";
  readonly hasData: boolean;
  /** A message for each code. */
  readonly problems: ReadonlyMap<string, string>;
}

export const LOST = failure("NO_REPLY", "The connection failed or closed, or the time ran out.");

export function judge(status: number, body: string): Verdict {
  const reply = parseReply(body);
  const hasData = "data" in reply;
  if (Array.isArray(reply.errors) && reply.errors.length > 0) {
    const problems = new Map<string, string>();
    for (const error of reply.errors.toReversed()) {
      problems.set(oneLine(error?.extensions?.code ?? "NO_CODE"), oneLine(error?.message));
    }
    return { outcome: "withErrors", hasData, problems };
  }
  if (status < 200 || status > 299) return failure(`HTTP_${status}`, oneLine(body));
  return hasData ? { outcome: "ok", hasData, problems: new Map() } : failure("NOT_GRAPHQL", oneLine(body));
}

class Count {
  readonly outcomes = { ok: 0, withErrors: 0, failed: 0 };
  readonly latencies = new Latencies();

  over(seconds: number): Counts {
    const { ok, withErrors, failed } = this.outcomes;
    const requests = ok + withErrors + failed;
    return {
      requests,
      requestsPerSecond: requests / seconds,
      withErrors,
      failed,
      latency: this.latencies.percentiles(),
    };
  }
}

export class Tally {
  readonly #total = new Count();
  readonly #operations = new Map<string, Count>();
  readonly #problems = new Map<string, { code: string; requests: number; message: string }>();

  constructor(names: Iterable<string>) {
    for (const name of names) this.#operations.set(name, new Count());
  }

  add(name: string, { outcome, problems }: Verdict, milliseconds?: number): void {
    for (const count of [this.#total, this.#operations.get(name)]) {
      if (!count) continue;
      count.outcomes[outcome]++;
      if (milliseconds !== undefined) count.latencies.record(milliseconds);
    }
    for (const [code, message] of problems) {
      const problem = this.#problems.get(code) ?? { code, requests: 0, message };
      problem.requests++;
      this.#problems.set(code, problem);
    }
  }

  report(seconds: number): BenchReport {
    return {
      seconds,
      total: this.#total.over(seconds),
      operations: [...this.#operations].map(([name, count]) => ({ name, ...count.over(seconds) })),
      problems: [...this.#problems.values()].sort((a, b) => b.requests - a.requests),
    };
  }
}

export function formatReport({ total, operations, problems }: BenchReport): string {
  const head = ["operation", "requests", "req/s", "with errors", "failed", "p50 ms", "p90 ms", "p99 ms", "max ms"];
  const rows = [...operations, ...(operations.length > 1 ? [{ name: "(all)", ...total }] : [])].map((row) => {
    const { p50, p90, p99, max } = row.latency;
    return [
      row.name,
      ...[row.requests, row.requestsPerSecond, row.withErrors, row.failed, p50, p90, p99, max].map(formatFigure),
    ];
  });
  const lines = problems.map(({ code, requests, message }) => `${formatFigure(requests)} × ${code}: ${message}`);
  return [formatTable([head, ...rows]), ...(lines.length > 0 ? ["", ...lines] : [])].join("\n");
}

function failure(code: string, message: string): Verdict {
  return { outcome: "failed", hasData: false, problems: new Map([[code, message]]) };
}

function parseReply(body: string): Record<string, unknown> {
  try {
    const reply: unknown = JSON.parse(body);
    return isRecord(reply) ? reply : {};
  } catch {
    return {};
  }
}

/** A server's text, made safe for a terminal. */
function oneLine(value: unknown): string {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "");
  return text.slice(0, 200).replace(/\p{Cc}+/gu, " ");
}
