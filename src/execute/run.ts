/**
 * Runs a plan for one operation.
 *
 * 1. A fetch goes to its location's Source when those that it waits for are done, with each step's distinct inputs.
 * 2. Each entity is linked to the objects that had its input, and walked once, to find the objects of later steps.
 * 3. When no fetch is left, the listener writes the reply from `root`.
 */
import type { FieldError } from "../base/errors.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import { type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import type { Source, SourceReply, SourceRequest, Variables } from "../contracts/source.ts";
import { Batch } from "./batch.ts";
import { byTypename, entityOf } from "./links.ts";
import type { PreparedFetch, PreparedPlan, PreparedSite } from "./prepare.ts";
import { isNullified } from "./shape.ts";
import { type Entity, emptyObject, isEntity, isList, itemsOf, memberOf } from "./values.ts";

/** An operation that is ready to run. */
export interface Execution {
  readonly context: OperationContext;
  readonly plan: PreparedPlan;
  readonly variables: Variables;
  readonly sourceOf: (location: string) => Source;
}

export interface RunListener {
  fetched?(index: number): void;
  finished(run: Run): void;
  /** For a bug of the router's own. */
  readonly failed: (error: unknown) => void;
}

export class Run {
  readonly root = emptyObject();
  /** All errors of locations, so that none is lost. */
  readonly locationErrors: FieldError[] = [];
  /** How many bytes locations have sent. */
  size = 0;
  readonly #execution: Execution;
  readonly #listener: RunListener;
  /** The objects of each entity source. */
  readonly #objects: (Entity[] | undefined)[] = [];
  /** How many fetches each still waits for. */
  readonly #waits: number[];
  #left: number;
  #stopped = false;

  constructor(execution: Execution, listener: RunListener) {
    const { fetches, roots } = execution.plan;
    this.#execution = execution;
    this.#listener = listener;
    this.#waits = fetches.map(({ waits }) => waits);
    this.#left = fetches.length;
    for (const site of roots) this.#walk(site, this.root);
  }

  /** For a subscription, `event` is the reply to the fetch that subscribes. */
  start(event?: SourceReply): void {
    if (this.#left === 0) this.#listener.finished(this);
    for (const fetch of this.#execution.plan.fetches)
      if (fetch.waits === 0) this.#send(fetch, fetch.kind === "subscription" ? event : undefined);
  }

  /** What a fetch asks for, given the objects that are known so far. */
  requestOf(fetch: PreparedFetch, batches = this.#batchesOf(fetch)): SourceRequest {
    const { context, variables } = this.#execution;
    let keys = 0;
    for (const { step, groups } of batches) if (step.call) for (const { count } of groups) keys += count;
    return { context, fetch, variables, batches, keys };
  }

  #send(fetch: PreparedFetch, event?: SourceReply): void {
    const { context, plan, sourceOf } = this.#execution;
    this.#stopped ||=
      context.cancelled || (fetch.guard !== undefined && isNullified(fetch.guard, this.root, plan.replySize));
    const batches = this.#stopped ? [] : this.#batchesOf(fetch);
    if (batches.every(({ groups }) => groups.length === 0)) {
      this.#done(fetch, batches);
      return;
    }
    const asked = event ? Promise.resolve(event) : sourceOf(fetch.location).fetch(this.requestOf(fetch, batches));
    asked.then((reply) => {
      try {
        this.#receive(fetch, batches, reply);
        this.#done(fetch, batches);
      } catch (error) {
        this.#listener.failed(error);
      }
    }, this.#listener.failed);
  }

  #batchesOf({ steps }: PreparedFetch): Batch[] {
    const batches: Batch[] = [];
    for (const step of steps)
      if (step.entitySources.some(({ index }) => this.#objects[index])) batches.push(new Batch(step, this.#objects));
    return batches;
  }

  #receive({ location }: PreparedFetch, batches: readonly Batch[], { entities, errors, size }: SourceReply): void {
    this.size += size;
    for (const error of errors) this.locationErrors.push(error);
    let index = 0;
    for (const { step, groups } of batches) {
      for (const { links } of groups) {
        for (const link of links) {
          link.value = entityOf(entities[index++], location);
          if (step.site) this.#walk(step.site, link.value);
        }
      }
    }
  }

  #done(fetch: PreparedFetch, batches: readonly Batch[]): void {
    for (const batch of batches) batch.finish();
    this.#listener.fetched?.(fetch.index);
    if (--this.#left === 0) this.#listener.finished(this);
    for (const next of fetch.next) {
      const waits = (this.#waits[next.index] ?? 0) - 1;
      this.#waits[next.index] = waits;
      if (waits === 0) this.#send(next);
    }
  }

  /** Adds each object to the entity sources that leave from its site. */
  #walk(site: PreparedSite, given: ReplyValue): void {
    const value = unwrap(given);
    if (isList(value)) for (const item of itemsOf(value)) this.#walk(site, item);
    if (!isEntity(value)) return;
    const own = site.types ? byTypename(site.types, memberOf(value, "__typename")) : site;
    if (!own) return;
    for (const source of own.entitySources) if (!this.#objects[source]?.push(value)) this.#objects[source] = [value];
    for (const edge of own.below) this.#walk(edge.site, memberOf(value, edge.wire));
  }
}
