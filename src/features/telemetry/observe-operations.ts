/**
 * The first stage. It tells the meter, the trace and the log of each operation, so it sees every refusal of a later stage.
 * No span holds a document, a variable, a location's message or a header but the client's name, since any of those may hold a secret.
 */
import { amended } from "../../base/amended.ts";
import { RequestError } from "../../base/errors.ts";
import type { Log } from "../../base/log.ts";
import type { ClientRequest, OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { Span, Trace } from "../../contracts/trace.ts";
import type { PlanOrError, Stage } from "../../pipeline/stage.ts";
import type { Meter } from "./meter.ts";
import { ERROR_LOCATIONS } from "./observe-fetches.ts";
import type { Telemetry } from "./telemetry.ts";
import { idsOf } from "./trace-context.ts";

const LONGEST_NAME = 200;
/** The word for a refusal in spans and logs, by its HTTP status. Any other is `invalid`. */
const REFUSALS: Readonly<Record<number, string>> = {
  401: "unauthenticated",
  405: "not-read-only",
  429: "rate-limited",
  500: "internal",
  503: "overloaded",
  504: "timeout",
};

export function observeOperations({ log, meter, startTrace }: Telemetry, logsOperations: boolean): Stage {
  const operationLog = logsOperations ? log : undefined;
  const ended = ({ kind, trace }: ClientRequest, status: number | undefined): void =>
    kind === "http" && status !== undefined ? endHttpRequest(meter, trace, status) : trace?.span?.end();
  return {
    begin(request, head) {
      if (request.kind === "socket") return;
      request.trace = startTrace?.(head, request.kind);
      request.trace?.span?.set({ "serger.request_id": request.id });
      request.onEnd(ended);
    },
    operation: (next) => (context) => {
      const observation = new Observation(context, meter, operationLog);
      return next(context).then((result) => observation.answered(result));
    },
    planning: (next) => (context) => {
      const start = performance.now();
      const found = next(context);
      if (found instanceof Promise) {
        return found.then((plan) => {
          meter.planMisses++;
          meter.planWait.record(performance.now() - start);
          return tracePlan(context, start, "miss", plan);
        });
      }
      meter.planHits++;
      return tracePlan(context, start, "hit", found);
    },
  };
}

export function endHttpRequest(meter: Meter, trace: Trace | undefined, status: number): void {
  meter.countRequest(status);
  const span = trace?.span;
  if (!span) return;
  span.set({ "http.response.status_code": status });
  if (status >= 500) span.fail(String(status));
  span.end();
}

function tracePlan({ trace }: OperationContext, start: number, cache: "hit" | "miss", plan: PlanOrError): PlanOrError {
  const parent = trace?.span;
  if (!parent) return plan;
  const span = parent.child("plan", "internal", { "serger.plan.cache": cache }, start);
  if (plan instanceof RequestError) span.fail(refusalOf(plan) ?? "invalid");
  else {
    const name = plan.name?.slice(0, LONGEST_NAME);
    span.set({ "serger.plan.fetches": plan.fetches.length });
    parent.rename(name ? `${plan.operation} ${name}` : plan.operation);
    parent.set({ "graphql.operation.type": plan.operation, "graphql.operation.name": name });
  }
  span.end();
  return plan;
}

const refusalOf = ({ code, status = 0 }: Result): string | undefined =>
  code === undefined ? undefined : (REFUSALS[status] ?? "invalid");

/** JSON has no infinity. */
const shownCost = (cost: number): number => Math.min(cost, Number.MAX_SAFE_INTEGER);

/** One operation, from its start to its last result. */
class Observation {
  readonly #context: OperationContext;
  readonly #meter: Meter;
  readonly #log: Log | undefined;
  readonly #start = performance.now();
  /** Until its first result. */
  #milliseconds = 0;
  #hasErrors = false;
  #isOpen = false;

  constructor(context: OperationContext, meter: Meter, log: Log | undefined) {
    this.#context = context;
    this.#meter = meter;
    this.#log = log;
    const { request } = context;
    const span = request.trace?.span;
    if (!span || request.operations.length === 1) return;
    // Each operation of an array gets a span of its own, below the request's.
    if (request.operations[0] === context) span.set({ "serger.has_errors": false });
    context.trace = span.child("GraphQL Operation", "internal", { "serger.has_errors": false }).trace();
  }

  answered(result: Result): Result {
    const { plan, trace, request, malformed, client, cost } = this.#context;
    const { rest, events } = result;
    // An HTTP body that cannot be read holds no operation, and its status tells of it.
    if (result === malformed && request.kind === "http" && !request.isArray) return result;
    if (trace === request.trace) trace?.span?.set({ "serger.has_errors": false });
    this.#milliseconds = performance.now() - this.#start;
    this.#meter.countsOf(plan).duration.record(this.#milliseconds);
    if (cost !== undefined) this.#countCost(cost);
    this.#meter.countClient(this.#context);
    trace?.span?.set({ "serger.client.name": client.name, "serger.client.version": client.version });
    this.#countErrors(result, trace?.span);
    if (rest) return amended(result, { rest: this.#parts(rest) });
    // A subscription may last for days, so its span ends once it is open.
    if (trace !== request.trace || (events && request.socket)) trace?.span?.end();
    this.#write("Answered", result);
    return events ? amended(result, { events: this.#events(events) }) : result;
  }

  #countCost(cost: number): void {
    const { plan, trace } = this.#context;
    this.#meter.countsOf(plan).recordCost(cost);
    trace?.span?.set({ "serger.cost": shownCost(cost) });
  }

  async *#parts(parts: AsyncIterable<Result>): AsyncIterable<Result> {
    for await (const part of parts) {
      this.#countErrors(part, this.#context.trace?.span);
      if (!part.hasNext) this.#write("Answered", part);
      yield part;
    }
  }

  async *#events(events: AsyncIterable<Result>): AsyncIterable<Result> {
    this.#isOpen = true;
    for await (const event of events) {
      if (event.errorCount > 0 && !this.#hasErrors) {
        const span = this.#context.trace?.span?.child("event", "internal", {});
        this.#countErrors(event, span);
        span?.end();
        this.#write("A subscription's event has errors", event);
      }
      yield event;
    }
  }

  /** An operation counts once, however many of its results have errors. */
  #countErrors(result: Result, span: Span | undefined): void {
    const { code, errorCount } = result;
    if (errorCount === 0 && code === undefined) return;
    const context = this.#context;
    if (!this.#hasErrors) {
      this.#meter.countsOf(context.plan).errors++;
      this.#meter.clients.of(context.client).errors++;
    }
    this.#hasErrors = true;
    if (!span) return;
    span.set({
      "serger.has_errors": true,
      "serger.refused": this.#refusalOf(result),
      "serger.error_locations": ERROR_LOCATIONS.get(context)?.slice(),
    });
    if (code !== undefined) span.fail(code.slice(0, LONGEST_NAME));
    if (context.request.operations.length > 1) context.request.trace?.span?.set({ "serger.has_errors": true });
  }

  /** A subscription that fails once it is open was not refused. */
  #refusalOf(result: Result): string | undefined {
    return this.#isOpen ? undefined : refusalOf(result);
  }

  #write(message: string, result: Result): void {
    if (!this.#log) return;
    const { plan, cost } = this.#context;
    const fields = {
      type: plan?.operation,
      operation: plan?.name,
      client: this.#context.client.name,
      client_version: this.#context.client.version,
      ms: Math.round(this.#milliseconds * 10) / 10,
      cost: cost && shownCost(cost),
      errors: this.#hasErrors,
      refused: this.#refusalOf(result),
      code: result.code?.slice(0, LONGEST_NAME),
      error_locations: ERROR_LOCATIONS.get(this.#context),
      ...idsOf(this.#context),
    };
    this.#log.info(fields, message);
  }
}
