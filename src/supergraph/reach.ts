/**
 * The one table of what can be reached from an object. The planner and satisfiability both read it.
 *
 * It is a least fixed point, built lazily. A way into another location counts only once its key can itself be reached,
 * and a field only once its requirement can. Each keeps the round in which it entered, its **rank**. Whoever fetches a
 * key or requirement uses only lower ranks for it, which ends all cycles.
 */
import { append } from "../base/append.ts";
import type { FieldAt, Resolver, Supergraph, TypeAt } from "./model.ts";
import type { Field, Selection } from "./selection.ts";
import { isOpaque, type Origin, type Spot, Spots } from "./spots.ts";

/** A location that can serve a field of an object. */
export interface Source {
  readonly at: TypeAt;
  readonly field: FieldAt;
  /** Whether it is read from the object at hand. For a relation, whether its foreign key is. */
  readonly here: boolean;
  readonly rank: number;
  readonly below: Spot | undefined;
}

/** The first resolver by which a location's part of the object can be reached. */
export interface Way {
  readonly resolver: Resolver;
  readonly rank: number;
}

export interface Table {
  readonly origin: Origin;
  readonly ways: Map<TypeAt, Way>;
  /** The ranks of the fields that need others first. */
  readonly requiring: Map<FieldAt, number>;
  /** Remembers `sourcesOf`, once the table is complete. */
  sources?: Map<string, readonly Source[]>;
}

/** A table, and the rank that it takes to have its object. */
export interface Head {
  readonly table: Table;
  readonly rank: number;
}

const NEVER = Number.POSITIVE_INFINITY;

export class Reach {
  readonly spots: Spots;
  readonly #tables = new Map<TypeAt, Map<Selection | undefined, Table>>();
  readonly #holders = new Map<string, Map<string, TypeAt[]>>();
  /** The tables that are being completed. */
  #open: Table[] = [];

  constructor(supergraph: Supergraph, labels: ReadonlySet<string> = new Set()) {
    this.spots = new Spots(supergraph, labels);
  }

  table(origin: Origin): Table {
    const tables = this.#tables.get(origin.at) ?? new Map<Selection | undefined, Table>();
    let table = tables.get(origin.provided);
    if (!table) {
      table = { origin, ways: new Map(), requiring: new Map() };
      this.#tables.set(origin.at, tables.set(origin.provided, table));
      if (this.#open.push(table) === 1) this.#complete();
    }
    return table;
  }

  /** Who can serve a field: the location at hand first, then the others in their order. */
  sourcesOf(table: Table, name: string): readonly Source[] {
    const known = table.sources?.get(name);
    if (known) return known;
    const { spots } = this;
    const { origin } = table;
    const sources: Source[] = [];
    const own = origin.at.fields.get(name);
    if (own && this.#isAtHand(origin, name, own)) {
      sources.push({ at: origin.at, field: own, here: true, rank: 0, below: spots.below(origin, name, own) });
    }
    for (const at of this.#holdersOf(origin.at.type, name)) {
      const field = at.fields.get(name);
      if (!field || (at === origin.at && sources[0]?.here)) continue;
      const rank = this.#rankAt(table, at, field);
      if (rank !== undefined) sources.push({ at, field, here: false, rank, below: spots.below({ at }, name, field) });
    }
    table.sources?.set(name, sources);
    return sources;
  }

  /** Whether `sourcesOf` has any. It makes and remembers nothing, for a walk that asks about every field there is. */
  serves(table: Table, name: string): boolean {
    const own = table.origin.at.fields.get(name);
    if (own && this.#isAtHand(table.origin, name, own)) return true;
    return this.#holdersOf(table.origin.at.type, name).some((at) => {
      const field = at.fields.get(name);
      return field && this.#rankAt(table, at, field) !== undefined;
    });
  }

  /** The nearest location that can tell the type of an interface object. */
  typerOf(table: Table): [TypeAt, Way] | undefined {
    const typers = [...table.ways].filter(([at]) => at.kind === "interface" && at.type === table.origin.at.type);
    return typers.sort(([, a], [, b]) => a.rank - b.rank)[0];
  }

  /** The tables that serve a value from this spot if it is of this type. None where it cannot be. */
  headsAt(spot: Spot, type: string): Head[] {
    const origin = this.spots.originAt(spot, isOpaque(spot.at) ? spot.at.type : type);
    if (!origin) return [];
    const table = this.table(origin);
    const [typer, way] = (isOpaque(spot.at) && this.typerOf(table)) || [];
    if (!typer || !way) return [{ table, rank: 0 }];
    const typed = this.headsAt(this.spots.spot(typer), type).map((head) => ({ ...head, rank: way.rank }));
    return typed.length > 0 ? [{ table, rank: 0 }, ...typed] : [];
  }

  /** The place of the lowest rank that holds a whole key. */
  holderOf(table: Table, key: Selection): [TypeAt, Way] | undefined {
    let best: [TypeAt, Way] | undefined;
    for (const entry of table.ways) {
      if (entry[1].rank < (best?.[1].rank ?? NEVER) && this.spots.holds({ at: entry[0] }, key)) best = entry;
    }
    return best;
  }

  #isAtHand(origin: Origin, name: string, own: FieldAt): boolean {
    return this.spots.resolves(origin, own.relation?.field ?? name);
  }

  /** Undefined where the location's field cannot be reached. */
  #rankAt(table: Table, at: TypeAt, field: FieldAt): number | undefined {
    return this.spots.needsOf(at, field) ? table.requiring.get(field) : table.ways.get(at)?.rank;
  }

  #holdersOf(type: string, name: string): readonly TypeAt[] {
    let byField = this.#holders.get(type);
    if (!byField) {
      byField = new Map();
      for (const at of this.spots.placesOf(type)) {
        for (const field of at.fields.keys()) {
          if (this.spots.owns(at, field)) append(byField, field, at);
        }
      }
      this.#holders.set(type, byField);
    }
    return byField.get(name) ?? [];
  }

  /** Ranks only fall, and end the same in whichever order tables were asked for. So plans never depend on history. */
  #complete(): void {
    try {
      for (let changed = true; changed; ) {
        changed = false;
        // Improving a table may open more, which this loop then meets.
        for (const table of this.#open) changed = this.#improve(table) || changed;
      }
      for (const table of this.#open) this.#seal(table);
    } finally {
      this.#open = [];
    }
  }

  #improve(table: Table): boolean {
    const { spots } = this;
    const { at: from } = table.origin;
    let changed = false;
    for (const at of spots.placesOf(from.type)) {
      for (const resolver of spots.resolversOf(at, from)) {
        const known = table.ways.get(at)?.rank ?? NEVER;
        const rank = known === 1 ? NEVER : 1 + this.#rankOfKey(table, resolver);
        if (rank >= known) continue;
        table.ways.set(at, { resolver, rank });
        changed = true;
      }
      for (const field of dependentFieldsOf(at)) {
        // The router resolves a relation itself, so only other fields need a way into their location.
        const entry = field.relation ? 0 : table.ways.get(at)?.rank;
        const needs = spots.needsOf(at, field);
        if (entry === undefined || !needs || spots.hasEffects(from)) continue;
        const rank = Math.max(entry, 1 + this.#rankOf([{ table, rank: 0 }], spots.select(from.type, needs)));
        if (rank >= (table.requiring.get(field) ?? NEVER)) continue;
        table.requiring.set(field, rank);
        changed = true;
      }
    }
    return changed;
  }

  /** Puts the ways in the locations' order, each with the first of its resolvers that has its rank. */
  #seal(table: Table): void {
    const { at: from } = table.origin;
    for (const at of this.spots.placesOf(from.type)) {
      const way = table.ways.get(at);
      if (!way) continue;
      const resolvers = this.spots.resolversOf(at, from);
      const first = resolvers.length > 1 && resolvers.find((resolver) => this.#rankOfKey(table, resolver) < way.rank);
      table.ways.delete(at);
      table.ways.set(at, { resolver: first || way.resolver, rank: way.rank });
    }
    table.sources = new Map();
  }

  #rankOfKey(table: Table, resolver: Resolver): number {
    if (resolver.key.selections.length === 0) return 0;
    const key = this.spots.select(table.origin.at.type, resolver.key);
    if (this.spots.holds(table.origin, key)) return 0;
    return resolver.pieced ? this.#rankOf([{ table, rank: 0 }], key) : (this.holderOf(table, key)?.[1].rank ?? NEVER);
  }

  /** The rank at which every leaf of the selection can be had, each from whichever head has it first. */
  #rankOf(heads: readonly Head[], selection: Selection): number {
    let rank = 0;
    for (const field of selection.fields) rank = Math.max(rank, this.#rankOfField(heads, field));
    return rank;
  }

  #rankOfField(heads: readonly Head[], { name, below }: Field): number {
    if (name === "__typename") return 0;
    const sources = heads.flatMap((head) =>
      this.sourcesOf(head.table, name).map((source) => ({
        spot: source.below,
        rank: Math.max(head.rank, source.rank),
      })),
    );
    let rank = Math.min(...sources.map((source) => source.rank));
    for (const [type, selection] of below?.byType ?? []) {
      const inner = sources.flatMap(({ spot, rank }) =>
        (spot ? this.headsAt(spot, type) : []).map((head) => ({ ...head, rank: Math.max(rank, head.rank) })),
      );
      if (inner.length > 0) rank = Math.max(rank, this.#rankOf(inner, selection));
    }
    return rank;
  }
}

const dependentFields = new WeakMap<TypeAt, readonly FieldAt[]>();

/** The few fields that may need others first. */
function dependentFieldsOf(at: TypeAt): readonly FieldAt[] {
  const fields = dependentFields.get(at) ?? [...at.fields.values()].filter((field) => field.requires || field.relation);
  dependentFields.set(at, fields);
  return fields;
}
