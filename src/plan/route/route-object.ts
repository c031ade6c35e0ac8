/**
 * Routes the fields of one object, found at one spot.
 *
 * 1. Each field gets a source: the location at hand, or one that the table reaches.
 * 2. A source elsewhere needs a door: a resolver, with a key that is placed like any other field.
 * 3. A requirement is placed in the same way, and its field waits for all that this took.
 * 4. What a source cannot reach below its field goes to a partial result: another source of the same field.
 *
 * Every result hangs on the object at hand, so all of its joins leave from one site.
 */
import { GraphQLError } from "graphql";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import type { Relation, TypeAt } from "../../supergraph/model.ts";
import type { Reach, Source, Table } from "../../supergraph/reach.ts";
import { type Branch, type Field, isFetched, type Selection, signatureOf } from "../../supergraph/selection.ts";
import { NOWHERE, type Spot } from "../../supergraph/spots.ts";
import { chainTo, type Hop } from "./chain.ts";
import { best, choose } from "./choose.ts";
import {
  type Door,
  fetchesOf,
  lastWaveOf,
  type Placement,
  type Reading,
  type RoutedSite,
  type WholeJoin,
} from "./routed.ts";

/** Routes a branch, using only sources whose rank is below `bound`. */
export type Route = (branch: Branch, spot: Spot, wave: number, bound: number) => RoutedSite;

export interface Placed {
  readonly reads: Map<string, readonly Placement[]>;
  /** The fields that cannot be reached from here, each with just the part of its branch that cannot. */
  readonly leftovers: Field[];
}

/** Only the location at hand has a rank below this. */
const LOCAL = 1;
/** Deferred joins count their waves from here, so that they share no fetch with what the first part waits for. */
const DEFERRED = 1_000_000;

export class ObjectRoute {
  readonly placements: Placement[] = [];
  readonly wholes: WholeJoin[] = [];
  readonly #reach: Reach;
  readonly #route: Route;
  readonly #table: Table;
  readonly #wave: number;
  readonly #type: string;
  readonly #asked = new Set<TypeAt>();
  readonly #doors = new Map<TypeAt, Door>();
  readonly #needed = new Map<string, readonly Placement[]>();
  #slots = 0;
  /** Joins leave in the waves after this. */
  #floor: number;

  constructor(reach: Reach, route: Route, table: Table, wave: number) {
    this.#reach = reach;
    this.#route = route;
    this.#table = table;
    this.#wave = wave;
    this.#floor = wave;
    this.#type = table.origin.at.type;
  }

  /** With `only`, just that location is asked for the fields themselves. */
  place(all: readonly Field[], bound: number, only?: string): Placed {
    const placed: Placed = { reads: new Map(), leftovers: [] };
    const fields = all.filter(isFetched);
    const isLater = ({ deferred }: Field): boolean => deferred && this.#wave < DEFERRED;
    const later = fields.filter(isLater);
    this.#placeTogether(later.length > 0 ? fields.filter((field) => !isLater(field)) : fields, bound, only, placed);
    if (later.length > 0) {
      this.#floor = this.#wave + DEFERRED;
      this.#placeTogether(later, bound, only, placed);
    }
    return placed;
  }

  #placeTogether(fields: readonly Field[], bound: number, only: string | undefined, placed: Placed): void {
    const usable = (field: Field): Source[] =>
      this.#reach
        .sourcesOf(this.#table, field.name)
        .filter(({ rank, at }) => rank < bound && (only ?? at.location) === at.location);
    const options = fields.map((field) => {
      const sources = usable(field);
      return sources.length > 1 ? this.#narrow(field, sources, bound) : sources;
    });
    const chosen = this.#choose(options);
    fields.forEach((field, index) => {
      const partials: Placement[] = [];
      let rest: Field | undefined = field;
      for (let source = chosen[index]; source && rest; ) {
        const placement = this.#put(rest, source, bound);
        partials.push(placement);
        rest = placement.below?.leftovers && { ...field, below: placement.below.leftovers };
        const others = rest
          ? usable(field).filter((other) => partials.every((partial) => partial.source !== other))
          : [];
        source = rest && this.#choose([this.#narrow(rest, others, bound)])[0];
      }
      placed.reads.set(field.key, partials);
      if (rest) placed.leftovers.push(rest);
    });
  }

  /** Fetches the object at hand again from a place, as a site of its own. */
  jump(at: TypeAt, branch: Branch, bound: number): WholeJoin {
    const door = this.#open(at);
    const site = this.#route(branch, this.#reach.spots.spot(at), door.wave, bound);
    const join = { door, wave: door.wave, after: new Set(fetchesOf(door.key).keys()), site, slot: this.slot() };
    this.wholes.push(join);
    return join;
  }

  /** No GraphQL name starts so. The wave keeps apart the groups of a mutation, which share their root object. */
  slot(): string {
    return `#${this.#wave}.${this.#slots++}`;
  }

  #choose(options: readonly (readonly Source[])[]): (Source | undefined)[] {
    return choose(options, this.#reach.spots.placesOf(this.#type), this.#asked);
  }

  /** Keeps the sources that suit this field best, taken alone. */
  #narrow(field: Field, sources: readonly Source[], bound: number): readonly Source[] {
    // Routing is memoized and has no effects, so to try a source costs little.
    const tried = ({ below, here }: Source): RoutedSite | undefined =>
      field.below && below && this.#route(field.below, below, here ? this.#wave : 0, bound);
    const adds = (source: Source): boolean => {
      const site = tried(source);
      return !site?.leftovers || (site.serves && !(site.split && source.field.commonMembers));
    };
    const entrypoint = this.#reach.spots.supergraph.entrypoints.get(`${this.#type}.${field.name}`);
    const fixed = sources.find(({ at }) => at.location === entrypoint) ?? sources.find(({ here }) => here);
    if (fixed && adds(fixed)) return [fixed];

    const complete = best(sources.filter(adds), (source) => (tried(source)?.leftovers ? 0 : 1));
    const whole = best(complete, ({ at }) => (this.#isKeyOf(at, field) ? 0 : 1));
    if (field.internal) {
      const nearest = best(whole, ({ at }) => (this.#asked.has(at) ? 1 : 0));
      return best(nearest, ({ rank }) => -rank);
    }
    return this.#table.origin.at.location === NOWHERE ? best(whole, (source) => tried(source)?.local ?? 0) : whole;
  }

  /** A location that is entered by this very field could only echo it, or lose it in a null merge. */
  #isKeyOf(at: TypeAt, { name }: Field): boolean {
    const key = this.#table.ways.get(at)?.resolver.key;
    return key !== undefined && this.#reach.spots.select(this.#type, key).fields.some((field) => field.name === name);
  }

  #put(field: Field, source: Source, bound: number): Placement {
    const { relation, requires } = source.field;
    if (relation) return this.#relate(field, source, relation, bound);
    const door = source.here ? undefined : this.#open(source.at);
    let wave = door?.wave ?? this.#wave;
    let required: Reading | undefined;
    if (door && requires) {
      const sets = requires.into === "representation" ? [door.resolver.key, requires.fields] : [requires.fields];
      required = this.#need(this.#reach.spots.select(this.#type, ...sets), source.rank, door.key);
      wave = lastWaveOf(fetchesOf(required), wave - 1) + 1;
    }
    const below = field.below && source.below && this.#route(field.below, source.below, wave, bound);
    const placement = { field, source, below, door, required, wave, wire: field.name };
    this.placements.push(placement);
    return placement;
  }

  #relate(field: Field, source: Source, relation: Relation, bound: number): Placement {
    const { spots } = this.#reach;
    const sibling = spots.select(this.#type, parseFieldSet(relation.field));
    const [column] =
      !source.here && spots.needsOf(source.at, source.field)
        ? this.#need(sibling, source.rank)
        : this.#take(sibling, source.here ? undefined : source.at);
    const foreignKey = column?.reads[0];
    const at = source.below?.at;
    const resolver = at?.resolvers.find(({ key }) => {
      const fields = spots.select(at.type, key).fields.filter(isFetched);
      return fields.length === 1 && fields[0]?.key === relation.key;
    });
    if (!column || !foreignKey || !field.below || !source.below || !at || !resolver) throw this.#unreachable(field);
    const wave = Math.max(foreignKey.wave, this.#floor) + 1;
    const site = this.#route(field.below, source.below, wave, bound);
    const slot = this.slot();
    const after = new Set(fetchesOf([column]).keys());
    this.wholes.push({ door: { at, resolver, key: [], wave }, wave, after, site, slot, foreignKey });
    return { field, source, below: site, wave, wire: slot };
  }

  #open(at: TypeAt): Door {
    const known = this.#doors.get(at);
    if (known) return known.wave > this.#floor ? known : this.#enter(known, known.key);
    const { spots } = this.#reach;
    const entered = new Map<TypeAt, number>();
    for (const [place, { wave }] of this.#doors) entered.set(place, wave - this.#wave);
    const hops = chainTo(at, spots, this.#table, this.#asked, entered);
    for (const hop of hops ?? []) this.#enter(hop, this.#take(spots.select(this.#type, hop.resolver.key), hop.from));
    return this.#doors.get(at) ?? this.#openByRank(at);
  }

  /** For a key that is pieced together, or that lies beyond such a one. */
  #openByRank(at: TypeAt): Door {
    const way = this.#table.ways.get(at);
    if (!way) throw new Error(`The table has no way into ${at.type} at ${at.location}.`);
    const { resolver, rank } = way;
    const key = this.#reach.spots.select(this.#type, resolver.key);
    const reading = resolver.pieced
      ? this.#need(key, rank)
      : this.#take(key, this.#reach.holderOf(this.#table, key)?.[0]);
    return this.#enter({ at, resolver }, reading);
  }

  #enter({ at, resolver }: Hop, key: Reading): Door {
    const door = { at, resolver, key, wave: lastWaveOf(fetchesOf(key), this.#floor) + 1 };
    this.#doors.set(at, door);
    this.#asked.add(at);
    return door;
  }

  /** Places a selection that one place holds whole, or else the object at hand. */
  #take(selection: Selection, from: TypeAt | undefined): Reading {
    return selection.fields.map((field) => {
      if (field.name === "__typename") return { field, reads: [] };
      const source = this.#reach.sourcesOf(this.#table, field.name).find(({ at, here }) => (from ? at === from : here));
      if (!source) throw this.#unreachable(field);
      return { field, reads: [this.#put(field, source, LOCAL)] };
    });
  }

  /** Places a selection wherever its fields are, but for those that `known` or an earlier need has. */
  #need(selection: Selection, bound: number, known: Reading = []): Reading {
    const readsOf = (field: Field): readonly Placement[] | undefined => {
      const signature = signatureOf(field);
      return known.find((column) => signatureOf(column.field) === signature)?.reads ?? this.#needed.get(signature);
    };
    const missing = selection.fields.filter((field) => !readsOf(field));
    const { reads, leftovers } = this.place(missing, bound);
    if (leftovers[0]) throw this.#unreachable(leftovers[0]);
    for (const field of missing) this.#needed.set(signatureOf(field), reads.get(field.key) ?? []);
    return selection.fields.map((field) => ({ field, reads: readsOf(field) ?? [] }));
  }

  /** The field may be hidden, so it goes unnamed. */
  #unreachable(field: Field): GraphQLError {
    const named = field.internal ? `A field that a join needs` : `The field "${field.name}"`;
    return unreachable(`${named} cannot be reached from the location "${this.#table.origin.at.location}".`);
  }
}

export function unreachable(message: string, field?: Field): GraphQLError {
  return new GraphQLError(message, { nodes: field?.node, extensions: { code: "UNREACHABLE_FIELD" } });
}
