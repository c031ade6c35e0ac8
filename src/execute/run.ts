/**
 * Runs a plan for one operation.
 *
 * 1. A fetch goes to its location's Source when those that it waits for are done, with each step's distinct inputs.
 * 2. Each entity is linked to the objects that had its input, and walked once, to find the objects of later steps.
 *    Where a field below it takes a context from above it, each object gets a copy, and each copy is walked.
 * 3. When no fetch is left, the listener writes the reply from `root`.
 */
import { type FieldError, fieldError } from "../base/errors.ts";
import { JsonValue } from "../base/json/json-value.ts";
import { ABSENT, LIST, OBJECT, RECORD, type Tape } from "../base/json/tape.ts";
import { MEMORY_FULL } from "../contracts/memory.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import { lossBy, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import type { Source, SourceReply, SourceRequest, Variables } from "../contracts/source.ts";
import { Batch, type Inherit } from "./batch.ts";
import { copyOf, sizeOfCopy } from "./copy.ts";
import { type Ancestor, errorsOfContexts } from "./inputs.ts";
import { byTypename, entityOf, listOrLeafOf } from "./links.ts";
import { Objects } from "./objects.ts";
import type { PreparedFetch, PreparedPlan, PreparedSite } from "./prepare.ts";
import { isNullified } from "./shape.ts";
import { emptyObject, memberOf, overridesOf } from "./values.ts";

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

const NO_ROOM_TO_COPY = fieldError(
  "The router has no room to keep this apart for each of its contexts, within limits.memory and limits.replySize. Ask for less at once.",
  MEMORY_FULL.code,
);

export class Run {
  readonly root = emptyObject();
  /** All errors of locations, so that none is lost. */
  readonly locationErrors: FieldError[] = [];
  /** How many bytes locations have sent. */
  size = 0;
  readonly #execution: Execution;
  readonly #listener: RunListener;
  /** The objects of each entity source. */
  readonly #objects: (Objects | undefined)[] = [];
  /** How many fetches each still waits for. */
  readonly #waits: number[];
  #left: number;
  /** How many bytes the copies of entities take. */
  #copied = 0;
  #ancestors: Ancestor[] | undefined;
  #stopped = false;

  constructor(execution: Execution, listener: RunListener) {
    const { fetches, roots } = execution.plan;
    this.#execution = execution;
    this.#listener = listener;
    this.#waits = fetches.map(({ waits }) => waits);
    this.#left = fetches.length;
    for (const site of roots) this.#walk(site, this.root, undefined);
  }

  /** For a subscription, `event` is the reply to the fetch that subscribes. */
  start(event?: SourceReply): void {
    if (this.#left === 0) this.#listener.finished(this);
    for (const fetch of this.#execution.plan.fetches)
      if (fetch.waits === 0) this.#send(fetch, fetch.kind === "subscription" ? event : undefined);
  }

  spareErrors(): ReadonlySet<FieldError> {
    return errorsOfContexts(this.#ancestors ?? []);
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
      const gives = step.call?.gives;
      for (const group of groups) {
        for (let row = 0; row < group.count; row++) {
          const entity = gives
            ? listOrLeafOf(entities[index++], gives, location)
            : entityOf(entities[index++], location);
          group.entities.set(row, entity);
          if (step.site && !step.inherits) this.#walk(step.site, entity, undefined);
        }
      }
    }
  }

  #done(fetch: PreparedFetch, batches: readonly Batch[]): void {
    for (const batch of batches) {
      const { site, inherits } = batch.step;
      batch.finish(inherits && site ? this.#inheritAt(site) : undefined);
    }
    this.#listener.fetched?.(fetch.index);
    if (--this.#left === 0) this.#listener.finished(this);
    for (const next of fetch.next) {
      const waits = (this.#waits[next.index] ?? 0) - 1;
      this.#waits[next.index] = waits;
      if (waits === 0) this.#send(next);
    }
  }

  #inheritAt(site: PreparedSite): Inherit {
    const { context, plan } = this.#execution;
    return (entity, ancestor) => {
      const size = sizeOfCopy(entity);
      this.#copied += size;
      if (this.#copied > plan.replySize || !context.memory.hold(size)) return lossBy(NO_ROOM_TO_COPY);
      const copy = copyOf(entity);
      this.#walk(site, copy, ancestor);
      return copy;
    };
  }

  /** Adds each object to the entity sources that leave from its site. */
  #walk(site: PreparedSite, given: ReplyValue, above: Ancestor | undefined): void {
    const value = unwrap(given);
    if (value instanceof JsonValue) this.#walkAt(site, value.tape, value.at, above);
  }

  #walkAt(site: PreparedSite, tape: Tape, at: number, above: Ancestor | undefined): void {
    const kind = tape.kind(at);
    const overrides = overridesOf(tape, at);
    if (kind === LIST) {
      for (let item = at + RECORD, index = 0; item < tape.end(at); item = tape.next(item), index++) {
        if (overrides?.has(index)) this.#walk(site, overrides.get(index), above);
        else this.#walkAt(site, tape, item, above);
      }
    }
    if (kind !== OBJECT) return;
    const own = site.types ? byTypename(site.types, memberOf(new JsonValue(tape, at), "__typename")) : site;
    if (!own) return;
    let ancestor = above;
    if (own.contexts) {
      ancestor = { object: new JsonValue(tape, at), contexts: own.contexts, above };
      this.#ancestors ??= [];
      this.#ancestors.push(ancestor);
    }
    for (const source of own.entitySources) {
      this.#objects[source] ??= new Objects();
      this.#objects[source].add(tape, at, ancestor);
    }
    for (const edge of own.below) {
      const member = tape.find(at, edge.wire);
      if (overrides?.has(edge.wire)) this.#walk(edge.site, overrides.get(edge.wire), ancestor);
      else if (member !== ABSENT) this.#walkAt(edge.site, tape, member, ancestor);
    }
  }
}
