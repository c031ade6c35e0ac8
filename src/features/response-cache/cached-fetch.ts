/**
 * One fetch on its way through the cache.
 *
 * 1. What is not fresh in memory is read from Redis, in one round trip.
 * 2. A row that is fresh is served. So is one within `stale-while-revalidate`, which is renewed in the background.
 * 3. A row that another fetch is asking for waits for that, and goes back to 2. The location is asked for the rest.
 * 4. A row whose fetch failed is served from an entry within `stale-if-error`.
 */
import { amended } from "../../base/amended.ts";
import { append } from "../../base/append.ts";
import { at } from "../../base/at.ts";
import type { FetchError } from "../../base/errors.ts";
import type { NotKept } from "../../contracts/cache-use.ts";
import { type OperationContext, WAS_CANCELLED } from "../../contracts/operation-context.ts";
import { ErrorValue } from "../../contracts/reply-value.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { isOutage, whyCancelled } from "../../location/fetch-errors.ts";
import { replyFromBody } from "../../location/graphql/as-graphql.ts";
import { someRows } from "../../location/graphql/some-rows.ts";
import type { Asker } from "./askers.ts";
import { type Answered, assemble } from "./assemble.ts";
import type { CachedLocation } from "./cached-location.ts";
import { ClientLifetime } from "./client-lifetime.ts";
import type { Flight, Flights, Landing } from "./flights.ts";
import { judge } from "./keep.ts";
import type { Lookup, LookupGroup } from "./lookups.ts";
import { type Provenance, provenancesOf } from "./provenances.ts";
import { replyTagsOf } from "./reply-tags.ts";
import { report } from "./report.ts";
import type { ResponseStore, Ticket } from "./response-store.ts";

/** What all fetches from one location share. */
export interface CacheAtLocation {
  readonly source: Source;
  readonly location: CachedLocation;
  readonly store: ResponseStore;
  readonly flights: Flights;
  /** Set once the location has sent tags by position, which tell the entities of only one step apart. */
  sendsStepsApart: boolean;
  readonly reportBug: (error: unknown, context: OperationContext) => void;
}

/** Hears what the location gave for some rows, once each has its `value`. */
type OnAnswer = (answered: Answered, provenances: readonly Provenance[], notKept: NotKept | undefined) => void;

export class CachedFetch {
  readonly #cache: CacheAtLocation;
  readonly #request: SourceRequest;
  readonly #asker: Asker;
  readonly #lookups: readonly Lookup[];
  readonly #lifetime: ClientLifetime;
  readonly #answers: Answered[] = [];
  #notKept: NotKept | undefined;

  constructor(cache: CacheAtLocation, request: SourceRequest, asker: Asker, lookups: readonly Lookup[]) {
    this.#cache = cache;
    this.#request = request;
    this.#asker = asker;
    this.#lookups = lookups;
    this.#lifetime = ClientLifetime.of(request.context.request);
  }

  async run(): Promise<SourceReply> {
    const { store, location } = this.#cache;
    const start = performance.now();
    if (store.isShared && this.#asker.mayRead) await this.#readShared();
    await this.#settle(this.#lookups, true);
    const use = report(this.#lookups, store.counts, location.name, this.#request.context.trace?.span, start);
    return assemble(this.#request, this.#lookups, this.#answers, { ...use, notKept: this.#notKept });
  }

  async #readShared(): Promise<void> {
    const { store, location, flights } = this.#cache;
    const now = performance.now();
    const wanted = this.#lookups.filter(
      (lookup) => now >= (store.find(lookup, now)?.page.head.lifetime.freshUntil ?? 0) && !flights.find(lookup),
    );
    if (wanted.length > 0) await store.load(location.name, wanted);
  }

  #settle(lookups: readonly Lookup[], mayWait: boolean): Promise<unknown> | undefined {
    const { store, flights } = this.#cache;
    const { mayRead, mayWrite } = this.#asker;
    const now = performance.now();
    const missing: Lookup[] = [];
    const outdated: Lookup[] = [];
    const waiting = new Map<Flight, Lookup[]>();
    for (const lookup of lookups) {
      lookup.entry = mayRead ? store.find(lookup, now) : undefined;
      const lifetime = lookup.entry?.page.head.lifetime;
      if (lifetime && now < lifetime.revalidateUntil) {
        lookup.outcome = now < lifetime.freshUntil ? "hits" : "stale";
        this.#lifetime.add(lifetime);
        if (lookup.outcome === "stale" && mayWrite && !flights.find(lookup)) outdated.push(lookup);
        continue;
      }
      const flight = mayRead && mayWait && lookup.group.step.lastKept ? flights.find(lookup) : undefined;
      if (flight) append(waiting, flight, lookup);
      else missing.push(lookup);
    }
    if (outdated.length > 0) this.#renew(outdated);
    const asked = missing.length > 0 ? this.#ask(missing, this.#request.context, this.#take) : undefined;
    return waiting.size > 0 ? Promise.all([asked, this.#wait(waiting)]) : asked;
  }

  /** Nobody waits for it, and it goes on when the client has its answer. */
  #renew(lookups: readonly Lookup[]): void {
    const { context } = this.#request;
    this.#ask(lookups, context.branch()).catch((error) => this.#cache.reportBug(error, context));
  }

  async #wait(waiting: ReadonlyMap<Flight, readonly Lookup[]>): Promise<void> {
    const { context } = this.#request;
    const landings = await context.unlessCancelled(Promise.all(Array.from(waiting.keys(), ({ landed }) => landed)));
    const rest: Lookup[] = [];
    for (const [index, lookups] of [...waiting.values()].entries()) {
      const failure = landings === WAS_CANCELLED ? whyCancelled(context) : landings[index]?.outage;
      if (failure) this.#fail(lookups, failure);
      else for (const lookup of lookups) rest.push(lookup);
    }
    rest.sort((one, other) => one.number - other.number);
    await this.#settle(rest, landings !== WAS_CANCELLED && landings.some(({ wasCancelled }) => wasCancelled));
  }

  #fail(lookups: readonly Lookup[], failure: FetchError): void {
    const reply = replyFromBody(this.#requestFor(lookups, this.#request.context), { failure });
    setValues(lookups, reply);
    this.#take({ lookups, reply }, provenancesOf(reply, this.#cache.location), "error");
  }

  /** Asks the location, keeps what may be kept, and lets others wait for that. */
  #ask(lookups: readonly Lookup[], context: OperationContext, onAnswer?: OnAnswer): Promise<unknown> {
    const { store, location, flights, sendsStepsApart } = this.#cache;
    const ticket = store.ticketFor(location.name);
    context.cacheVersion = ticket.version;
    const requests = sendsStepsApart ? byGroup(lookups) : [lookups];
    const landed = Promise.all(requests.map((rows) => this.#send(rows, context, ticket, onAnswer))).then(
      (failures): Landing => ({
        // Its own deadline says nothing of how long the others can wait.
        outage: failures.find((failure) => failure && failure !== context.cutOff && isOutage(failure)),
        wasCancelled: context.cancelled,
      }),
    );
    return this.#asker.mayWrite ? flights.during({ ticket, lookups, landed }) : landed;
  }

  async #send(
    lookups: readonly Lookup[],
    context: OperationContext,
    ticket: Ticket,
    onAnswer: OnAnswer | undefined,
  ): Promise<FetchError | undefined> {
    const { source, location } = this.#cache;
    const reply = await source.fetch(this.#requestFor(lookups, context));
    setValues(lookups, reply);
    const provenances = provenancesOf(reply, location);
    const notKept = this.#asker.mayWrite ? this.#keep({ lookups, reply }, provenances, ticket) : "no-store";
    onAnswer?.({ lookups, reply }, provenances, notKept);
    // Of several calls, one may fail while the others are answered.
    return provenances.every(({ failure }) => failure) ? reply.failure : undefined;
  }

  #requestFor(lookups: readonly Lookup[], context: OperationContext): SourceRequest {
    const isAll = lookups.length === this.#lookups.length;
    const rows = isAll
      ? this.#request
      : someRows(
          this.#request,
          lookups.map(({ number }) => number),
        );
    return amended(rows, { context, keepsReplyHeaders: true });
  }

  /** Gives the reason why some rows were not kept, if there is one. */
  #keep({ lookups, reply }: Answered, provenances: readonly Provenance[], ticket: Ticket): NotKept | undefined {
    const { store, location } = this.#cache;
    if (!store.isCurrent(ticket)) {
      store.counts.notKept(location.name, "invalidated", lookups.length);
      return "invalidated";
    }
    const tags = replyTagsOf(reply, location.name, lookups[0]?.group === lookups.at(-1)?.group);
    this.#cache.sendsStepsApart ||= tags?.goByPosition === true;
    const { askedAt } = ticket;
    const { pages, refused } = judge(
      { request: this.#request, asker: this.#asker, askedAt, lookups, provenances, errors: reply.errors, tags },
      location,
      (entry) => store.hasRoomFor(entry),
    );
    // An entry that the location has answered for anew must not be served as stale any more.
    const outdone = refused.filter(({ lookup, provenance }) => lookup.entry && !hasFailed(lookup, provenance));
    if (outdone.length > 0) store.remove(outdone.map(({ lookup }) => lookup));
    store.keep(ticket, pages);
    for (const { why } of refused) store.counts.notKept(location.name, why, 1);
    return refused[0]?.why;
  }

  readonly #take: OnAnswer = (answered, provenances, notKept) => {
    const now = performance.now();
    this.#answers.push(answered);
    this.#notKept ??= notKept;
    answered.lookups.forEach((lookup, index) => {
      const provenance = at(provenances, index);
      // It is looked up again, since an invalidation may have come meanwhile.
      const entry = lookup.entry && hasFailed(lookup, provenance) ? this.#cache.store.find(lookup, now) : undefined;
      const lifetime = entry?.page.head.lifetime;
      const isServed = lifetime !== undefined && now < lifetime.errorUntil;
      if (isServed) lookup.outcome = "stale";
      lookup.entry = entry;
      this.#lifetime.add(isServed ? lifetime : provenance.lifetime);
    });
  };
}

function setValues(lookups: readonly Lookup[], { entities }: SourceReply): void {
  lookups.forEach((lookup, index) => {
    lookup.value = entities[index];
  });
}

/** An error that the location raised, or a status that refuses this client, is an answer and no failure. */
function hasFailed({ value }: Lookup, { failure }: Provenance): boolean {
  if (!failure) return value instanceof ErrorValue && value.attached.every(({ error }) => error.own);
  const { status = 500 } = failure;
  return status >= 500 || status === 408 || status === 429;
}

function byGroup(lookups: readonly Lookup[]): Lookup[][] {
  const groups = new Map<LookupGroup, Lookup[]>();
  for (const lookup of lookups) append(groups, lookup.group, lookup);
  return [...groups.values()];
}
