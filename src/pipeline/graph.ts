/** One supergraph at work, with its own plans and locations. It never changes: a reload makes another. */

import type { Client } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import type { LocationReply, LocationRequest, Send, Subscribe } from "../contracts/send.ts";
import { runInParts } from "../execute/deferred.ts";
import { printError } from "../execute/errors.ts";
import { joinEvent, openingOf, type SubscriptionEvent } from "../execute/events.ts";
import { ownProblem, type Problem } from "../execute/faults.ts";
import type { PreparedPlan } from "../execute/prepare.ts";
import { runPlan, type Senders } from "../execute/run.ts";
import type { Variables } from "../execute/variables.ts";
import type { PlanJob, PlanLimits, Refusal } from "../plan/jobs.ts";
import { INTROSPECTION } from "../supergraph/model.ts";
import { plannerInThread } from "./planner-in-thread.ts";
import { introspector } from "./plans/introspector.ts";
import { type Lookup, PlanCache, type Sizes } from "./plans/plan-cache.ts";
import type { GraphRequest, Outcome } from "./request.ts";
import { strayFile } from "./stray-files.ts";

export interface GraphOptions extends Sizes {
  /** As SDL. */
  readonly supergraph: string;
  readonly locations: Readonly<Record<string, Send>>;
  /** For the locations that take them. */
  readonly subscriptions?: Readonly<Record<string, Subscribe>> | undefined;
  /** The locations that take files. */
  readonly uploads?: readonly string[] | undefined;
  /** Left out, operations are planned in this thread, within `limits`. */
  readonly planner?: Planner | undefined;
  readonly limits?: PlanLimits | undefined;
  /** Hears of a bug of the router's own. The client is told nothing of it, unless this returns a message. */
  readonly onError?: ((error: unknown, client?: Client) => unknown) | undefined;
  /** In place of the executor's own, for a reply in one piece. */
  readonly runPlan?: typeof runPlan | undefined;
  /** Called as each operation starts. */
  readonly observe?: ((request: GraphRequest) => OperationObserver) | undefined;
}

export interface OperationObserver {
  planned(found: Lookup, wasCached: boolean): void;
  answered(outcome: Outcome): void;
}

/** How many operations a reload plans before it swaps, and for how many milliseconds at most. */
const WARMED = 200;
const WARM_TIME = 3000;
const NO_VARIABLES = {};
const NO_BODY = Buffer.alloc(0);
const NEEDS_STREAM = ownProblem(
  "A subscription has many replies. Send it over a WebSocket, or with the header accept: text/event-stream.",
  "SUBSCRIPTION_NEEDS_STREAM",
);

export class Graph {
  readonly #planner: Planner;
  readonly #plans: PlanCache;
  readonly #locations: ReadonlyMap<string, Send>;
  readonly #subscriptions: ReadonlyMap<string, Subscribe>;
  readonly #uploads: readonly string[];
  readonly #onError: GraphOptions["onError"];
  readonly #observe: GraphOptions["observe"];
  readonly #runPlan: typeof runPlan;
  readonly #senders = new Map<string | undefined, Senders>();

  constructor({
    supergraph,
    locations,
    subscriptions = {},
    uploads = [],
    planner,
    limits,
    onError,
    observe,
    runPlan: run = runPlan,
    ...sizes
  }: GraphOptions) {
    this.#planner = planner ?? plannerInThread(supergraph, limits);
    this.#plans = new PlanCache(this.#planner, sizes);
    this.#locations = new Map(Object.entries(locations));
    this.#subscriptions = new Map(Object.entries(subscriptions));
    this.#uploads = uploads;
    this.#onError = onError;
    this.#observe = observe;
    this.#runPlan = run;
  }

  /** Never rejects. */
  async execute(request: GraphRequest): Promise<Outcome> {
    const observer = this.#observe?.(request);
    const outcome = await this.#run(request, observer);
    observer?.answered(outcome);
    return outcome;
  }

  async #run(request: GraphRequest, observer: OperationObserver | undefined): Promise<Outcome> {
    try {
      const found = this.#plans.find(request);
      const plan: Lookup = found instanceof Promise ? await found : found;
      observer?.planned(plan, plan === found);
      if ("body" in plan) return plan;
      if (plan.operation === "subscription" && !request.subscribes) return refuse("invalid", [NEEDS_STREAM]);
      if (request.readOnly && plan.operation === "mutation") {
        return refuse("not-read-only", [
          ownProblem("A mutation cannot be sent with GET. Use POST.", "MUTATION_OVER_GET"),
        ]);
      }
      const { values, problems } = plan.coerce(request.variables ?? NO_VARIABLES);
      if (problems) return refuse("invalid", problems);
      const stray = request.client.files && strayFile(plan, values, request.client.files, this.#uploads);
      if (stray) return refuse("invalid", [stray]);
      const senders = this.#sendersFor(request.profile);
      if (plan.operation === "subscription") return await this.#open(plan, values, senders, request.client);
      if (plan.first) {
        const { body, rest } = await runInParts(plan, plan.first, values, senders, request.client);
        return { body, rest: rest && this.#guarded(rest, request) };
      }
      return { body: await this.#runPlan(plan, values, senders, request.client) };
    } catch (error) {
      return this.#failed(error, request);
    }
  }

  /** The operations for the next graph to `warm`, as plain data. */
  mostUsed(): PlanJob[] {
    return this.#plans.mostUsed(WARMED);
  }

  async warm(jobs: readonly PlanJob[]): Promise<void> {
    const deadline = performance.now() + WARM_TIME;
    for (const job of jobs)
      if (performance.now() < deadline) await this.#plans.warm(job).catch(this.#onError ?? (() => {}));
  }

  /** Plans an operation ahead, however long that takes. Gives the reason if it can never run. */
  async learn(job: PlanJob): Promise<string | undefined> {
    const refusal = await this.#plans.warm(job);
    return refusal && JSON.parse(refusal.body.toString()).errors[0].message;
  }

  close(): Promise<void> {
    return this.#planner.close();
  }

  async #open(plan: PreparedPlan, values: Variables, senders: Senders, client: Client): Promise<Outcome> {
    const opening = openingOf(plan, values, client);
    if (!opening) return { body: await runPlan(plan, values, senders, client) };
    const { location, request } = opening;
    const subscribe = this.#subscriptions.get(location);
    if (!subscribe) {
      const message = `The location "${location}" takes no subscriptions.`;
      return refuse("invalid", [ownProblem(message, "SUBSCRIPTION_NOT_SERVED", location)]);
    }
    const join = (reply: LocationReply): Promise<SubscriptionEvent> => joinEvent(plan, values, senders, client, reply);
    return { body: NO_BODY, events: this.#events(subscribe, request, join) };
  }

  /** One event is joined at a time, so that a later one never shows older data. */
  async *#events(
    subscribe: Subscribe,
    request: LocationRequest,
    join: (reply: LocationReply) => Promise<SubscriptionEvent>,
  ): AsyncIterable<SubscriptionEvent> {
    try {
      if (request.client.gone) return;
      for await (const reply of subscribe(request)) {
        const event = await join(reply);
        if (request.client.gone) return;
        yield event;
        if (event.fatal) return;
      }
    } catch (error) {
      yield { body: this.#failed(error, request).body, fatal: true };
    }
  }

  async *#guarded(parts: AsyncIterable<Buffer>, request: GraphRequest): AsyncIterable<Buffer> {
    try {
      yield* parts;
    } catch (error) {
      yield Buffer.concat([this.#failed(error, request).body.subarray(0, -1), Buffer.from(',"hasNext":false}')]);
    }
  }

  #failed(error: unknown, { client }: { readonly client: Client }): Outcome {
    const told = this.#onError?.(error, client);
    const message = typeof told === "string" ? told : "The router failed to run the operation.";
    return refuse("internal", [ownProblem(message, "INTERNAL_SERVER_ERROR")]);
  }

  #sendersFor(profile: string | undefined): Senders {
    let senders = this.#senders.get(profile);
    if (!senders) {
      const all = new Map(this.#locations).set(INTROSPECTION, introspector(this.#planner, profile));
      senders = (location) => {
        const send = all.get(location);
        if (!send) throw new Error(`The graph was given no way to reach the location "${location}".`);
        return send;
      };
      this.#senders.set(profile, senders);
    }
    return senders;
  }
}

function refuse(refused: Refusal, problems: readonly Problem[]): Outcome {
  return { refused, body: Buffer.from(`{"errors":[${problems.map((problem) => printError(problem, []))}]}`, "latin1") };
}
