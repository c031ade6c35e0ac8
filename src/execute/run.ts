/**
 * Runs a plan for one request.
 *
 * 1. A fetch goes out when those that it waits for are done, with each step's distinct inputs.
 * 2. Each result is linked to the objects that had its input, and walked once, to find the objects of later steps.
 * 3. When no fetch is left, one pass by the client's shape writes the reply.
 */
import type { Client } from "../contracts/operation-context.ts";
import type { LocationReply, Send } from "../contracts/send.ts";
import { Batch } from "./batch.ts";
import { Fault, type Problem } from "./faults.ts";
import type { Entity } from "./links.ts";
import type { PreparedFetch, PreparedPlan, PreparedSite } from "./prepare.ts";
import { Reply } from "./reply.ts";
import { RequestWriter, type Sent } from "./request.ts";
import { isNullified, shapeReply } from "./shape.ts";
import type { Variables } from "./variables.ts";

/** Finds the function that sends to a location. */
export type Senders = (location: string) => Send;

export interface Observer {
  fetched?(index: number): void;
  finished(run: Run): void;
  /** For a bug of the router's own. */
  readonly failed: (error: unknown) => void;
}

export function runPlan(plan: PreparedPlan, variables: Variables, senders: Senders, client: Client): Promise<Buffer> {
  return new Promise((resolve, failed) => {
    const finished = ({ root, problems }: Run): void => resolve(shapeReply(plan.shape, root, problems, plan.replySize));
    new Run(plan, variables, senders, client, { finished, failed }).start();
  });
}

export class Run {
  readonly root: Entity = {};
  /** All errors of locations, so that none is lost. */
  readonly problems: Problem[] = [];
  readonly #plan: PreparedPlan;
  readonly #variables: Variables;
  readonly #senders: Senders;
  readonly #client: Client;
  readonly #observer: Observer;
  /** The objects of each entity source. */
  readonly #fed: (Entity[] | undefined)[] = [];
  /** How many fetches each still waits for. */
  readonly #waits: number[];
  #left: number;
  #stopped = false;

  constructor(plan: PreparedPlan, variables: Variables, senders: Senders, client: Client, observer: Observer) {
    this.#plan = plan;
    this.#variables = variables;
    this.#senders = senders;
    this.#client = client;
    this.#observer = observer;
    this.#waits = plan.fetches.map(({ waits }) => waits);
    this.#left = plan.fetches.length;
  }

  start(): void {
    for (const site of this.#plan.roots) this.#walk(site, this.root);
    if (this.#left === 0) this.#observer.finished(this);
    for (const fetch of this.#plan.fetches) if (fetch.waits === 0) this.#send(fetch);
  }

  #send(fetch: PreparedFetch): void {
    const client = this.#client;
    this.#stopped ||=
      client.gone || (fetch.guard !== undefined && isNullified(fetch.guard, this.root, this.#plan.replySize));
    const writer = new RequestWriter(this.#plan, this.#variables);
    const batches = this.#stopped ? [] : this.#batchesOf(fetch);
    for (const batch of batches) writer.add(batch);
    const { sent, entities } = writer;
    if (sent.length === 0) {
      this.#done(fetch, batches);
      return;
    }
    const request = { body: writer.body(fetch), kind: fetch.kind, client, wave: fetch.wave, entities };
    this.#senders(fetch.location)(request).then((reply) => {
      try {
        this.#receive(fetch, sent, reply);
        this.#done(fetch, batches);
      } catch (error) {
        this.#observer.failed(error);
      }
    }, this.#observer.failed);
  }

  #batchesOf({ steps }: PreparedFetch): Batch[] {
    const batches: Batch[] = [];
    for (const step of steps) {
      let batch: Batch | undefined;
      for (const entitySource of step.entitySources) {
        const objects = this.#fed[entitySource.index];
        if (!objects) continue;
        batch ??= new Batch(step);
        batch.add(entitySource, objects);
      }
      if (batch) batches.push(batch);
    }
    return batches;
  }

  #receive(fetch: PreparedFetch, sent: readonly Sent[], given: LocationReply): void {
    const reply = new Reply(given, fetch);
    for (const { problem } of reply.notes) this.problems.push(problem);
    for (const call of sent) {
      reply.link(call);
      const { site } = call.step;
      if (site) for (const { link } of call.rows) this.#walk(site, link.value);
    }
  }

  #done(fetch: PreparedFetch, batches: readonly Batch[]): void {
    for (const batch of batches) batch.finish();
    this.#observer.fetched?.(fetch.index);
    if (--this.#left === 0) this.#observer.finished(this);
    for (const next of fetch.next) {
      const waits = (this.#waits[next.index] ?? 0) - 1;
      this.#waits[next.index] = waits;
      if (waits === 0) this.#send(next);
    }
  }

  /** Adds each object to the entity sources that leave from its site. */
  #walk(site: PreparedSite, value: unknown): void {
    if (typeof value !== "object" || value === null) return;
    if (Array.isArray(value)) {
      for (const item of value) this.#walk(site, item);
    } else if (value instanceof Fault) {
      this.#walk(site, value.value);
    } else {
      // All that is left of JSON is an object.
      const object = value as Entity;
      const own = site.types ? site.types.get(object.__typename) : site;
      if (!own) return;
      for (const entitySource of own.entitySources)
        if (!this.#fed[entitySource]?.push(object)) this.#fed[entitySource] = [object];
      for (const edge of own.below) this.#walk(edge.site, object[edge.wire]);
    }
  }
}
