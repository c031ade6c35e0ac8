/**
 * The one table of what can be reached from an object. The planner and satisfiability both read it.
 *
 * It is a least fixed point, built lazily. A path to another location counts only once its key can itself be reached,
 * and a field only once its requirement can. The round in which each is added is its **rank**. A key or requirement is
 * fetched only by paths of a lower rank, so planning cannot go round in a cycle.
 */
import { append } from "../base/append.ts";
import { type GraphNode, GraphNodes, isOpaque, type Origin } from "./graph-nodes.ts";
import type { FieldAt, Resolver, Supergraph, TypeAt } from "./model.ts";
import type { SelectedField, Selection } from "./selection.ts";

/** A location that can serve a field of an object. */
export interface FieldSource {
  readonly at: TypeAt;
  readonly field: FieldAt;
  /** Whether the location that returned the object gives it too. For a relation, whether its foreign key is. */
  readonly here: boolean;
  readonly rank: number;
  readonly below: GraphNode | undefined;
}

/** A path of keys to a location's part of the object: its last resolver, and its length. */
export interface KeyPath {
  readonly resolver: Resolver;
  readonly rank: number;
}

export interface Table {
  readonly origin: Origin;
  readonly paths: Map<TypeAt, KeyPath>;
  /** The ranks of the fields that need others first. */
  readonly requiring: Map<FieldAt, number>;
  /** Remembers `sourcesOf`, once the table is complete. */
  sources?: Map<string, readonly FieldSource[]>;
}

/** A table, and the rank at which its object itself is reached. */
export interface RankedTable {
  readonly table: Table;
  readonly rank: number;
}

const NEVER = Number.POSITIVE_INFINITY;

export class Reach {
  readonly nodes: GraphNodes;
  readonly #tables = new Map<TypeAt, Map<Selection | undefined, Table>>();
  readonly #holders = new Map<string, Map<string, TypeAt[]>>();
  /** The tables that are being completed. */
  #open: Table[] = [];

  constructor(supergraph: Supergraph, labels: ReadonlySet<string> = new Set()) {
    this.nodes = new GraphNodes(supergraph, labels);
  }

  table(origin: Origin): Table {
    const tables = this.#tables.get(origin.at) ?? new Map<Selection | undefined, Table>();
    let table = tables.get(origin.provided);
    if (!table) {
      table = { origin, paths: new Map(), requiring: new Map() };
      this.#tables.set(origin.at, tables.set(origin.provided, table));
      if (this.#open.push(table) === 1) this.#complete();
    }
    return table;
  }

  /** The locations that can serve a field: the current one first, then the others in their order. */
  sourcesOf(table: Table, name: string): readonly FieldSource[] {
    const known = table.sources?.get(name);
    if (known) return known;
    const { nodes } = this;
    const { origin } = table;
    const sources: FieldSource[] = [];
    const own = origin.at.fields.get(name);
    if (own && this.#isAtHand(origin, name, own)) {
      sources.push({ at: origin.at, field: own, here: true, rank: 0, below: nodes.below(origin, name, own) });
    }
    for (const at of this.#holdersOf(origin.at.type, name)) {
      const field = at.fields.get(name);
      if (!field || (at === origin.at && sources[0]?.here)) continue;
      const rank = this.#rankAt(table, at, field);
      if (rank !== undefined) sources.push({ at, field, here: false, rank, below: nodes.below({ at }, name, field) });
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
  typeSourceOf(table: Table): [TypeAt, KeyPath] | undefined {
    const typeSources = [...table.paths].filter(([at]) => at.kind === "interface" && at.type === table.origin.at.type);
    return typeSources.sort(([, a], [, b]) => a.rank - b.rank)[0];
  }

  /** The tables that serve a value from this node if it is of this type. None where it cannot be. */
  tablesAt(node: GraphNode, type: string): RankedTable[] {
    const origin = this.nodes.originAt(node, isOpaque(node.at) ? node.at.type : type);
    if (!origin) return [];
    const table = this.table(origin);
    const [typeSource, path] = (isOpaque(node.at) && this.typeSourceOf(table)) || [];
    if (!typeSource || !path) return [{ table, rank: 0 }];
    const typed = this.tablesAt(this.nodes.node(typeSource), type).map((ranked) => ({ ...ranked, rank: path.rank }));
    return typed.length > 0 ? [{ table, rank: 0 }, ...typed] : [];
  }

  /** The place of the lowest rank that holds a whole key. */
  holderOf(table: Table, key: Selection): [TypeAt, KeyPath] | undefined {
    let best: [TypeAt, KeyPath] | undefined;
    for (const entry of table.paths) {
      if (entry[1].rank < (best?.[1].rank ?? NEVER) && this.nodes.holds({ at: entry[0] }, key)) best = entry;
    }
    return best;
  }

  /** The rank at which all of a selection of the router's own can be had. Undefined where it cannot. */
  rankOf(table: Table, selection: Selection): number | undefined {
    const rank = this.#rankOf([{ table, rank: 0 }], selection);
    return rank === NEVER ? undefined : rank;
  }

  #isAtHand(origin: Origin, name: string, own: FieldAt): boolean {
    return this.nodes.resolves(origin, own.relation?.field ?? name);
  }

  /** Undefined where the location's field cannot be reached. */
  #rankAt(table: Table, at: TypeAt, field: FieldAt): number | undefined {
    return this.nodes.needsOf(at, field) ? table.requiring.get(field) : table.paths.get(at)?.rank;
  }

  #holdersOf(type: string, name: string): readonly TypeAt[] {
    let byField = this.#holders.get(type);
    if (!byField) {
      byField = new Map();
      for (const at of this.nodes.placesOf(type)) {
        for (const field of at.fields.keys()) {
          if (this.nodes.owns(at, field)) append(byField, field, at);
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
    const { nodes } = this;
    const { at: from } = table.origin;
    let changed = false;
    for (const at of nodes.placesOf(from.type)) {
      for (const resolver of nodes.resolversOf(at, from)) {
        const known = table.paths.get(at)?.rank ?? NEVER;
        const rank = known === 1 ? NEVER : 1 + this.#rankOfKey(table, resolver);
        if (rank >= known) continue;
        table.paths.set(at, { resolver, rank });
        changed = true;
      }
      for (const field of dependentFieldsOf(at)) {
        // The router resolves a relation itself, so only other fields need a path to their location.
        const entry = field.relation ? 0 : table.paths.get(at)?.rank;
        const needs = nodes.needsOf(at, field);
        if (entry === undefined || !needs || nodes.hasEffects(from)) continue;
        const rank = Math.max(entry, 1 + this.#rankOf([{ table, rank: 0 }], nodes.select(from.type, needs)));
        if (rank >= (table.requiring.get(field) ?? NEVER)) continue;
        table.requiring.set(field, rank);
        changed = true;
      }
    }
    return changed;
  }

  /** Puts the paths in the locations' order, each with the first of its resolvers that has its rank. */
  #seal(table: Table): void {
    const { at: from } = table.origin;
    for (const at of this.nodes.placesOf(from.type)) {
      const path = table.paths.get(at);
      if (!path) continue;
      const resolvers = this.nodes.resolversOf(at, from);
      const first = resolvers.length > 1 && resolvers.find((resolver) => this.#rankOfKey(table, resolver) < path.rank);
      table.paths.delete(at);
      table.paths.set(at, { resolver: first || path.resolver, rank: path.rank });
    }
    table.sources = new Map();
  }

  #rankOfKey(table: Table, resolver: Resolver): number {
    if (resolver.key.selections.length === 0) return 0;
    const key = this.nodes.select(table.origin.at.type, resolver.key);
    if (this.nodes.holds(table.origin, key)) return 0;
    return resolver.pieced ? this.#rankOf([{ table, rank: 0 }], key) : (this.holderOf(table, key)?.[1].rank ?? NEVER);
  }

  /** The rank at which every leaf of the selection can be had, each from whichever table has it first. */
  #rankOf(tables: readonly RankedTable[], selection: Selection): number {
    let rank = 0;
    for (const field of selection.fields) rank = Math.max(rank, this.#rankOfField(tables, field));
    return rank;
  }

  #rankOfField(tables: readonly RankedTable[], { name, below }: SelectedField): number {
    if (name === "__typename") return 0;
    const sources: { node: GraphNode | undefined; rank: number }[] = [];
    for (const ranked of tables) {
      // Only a client's selections take contexts.
      for (const { field, below: node, rank } of this.sourcesOf(ranked.table, name))
        if (!field.fromContext) sources.push({ node, rank: Math.max(ranked.rank, rank) });
    }
    let rank = Math.min(...sources.map((source) => source.rank));
    for (const [type, selection] of below?.byType ?? []) {
      const inner = sources.flatMap(({ node, rank }) =>
        (node ? this.tablesAt(node, type) : []).map((ranked) => ({ ...ranked, rank: Math.max(rank, ranked.rank) })),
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
