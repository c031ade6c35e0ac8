/**
 * Routes the fields of one object, found at one node.
 *
 * 1. Each field gets a source: the location at hand, or one that the table reaches.
 * 2. A source elsewhere needs a key edge: a resolver, with a key that is placed like any other field.
 * 3. A requirement is placed in the same way, and its field waits for all that this took.
 * 4. What a source cannot reach below its field is asked of another source of the same field. Each then gives a
 *    partial result. Under a deadline, a field that would be late is split among its sources in the same way.
 *
 * Every join's result is attached to this object, so all of its joins leave from one site.
 */
import { GraphQLError } from "graphql";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import { type GraphNode, NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { Relation, TypeAt } from "../../supergraph/model.ts";
import type { FieldSource, Reach, Table } from "../../supergraph/reach.ts";
import { type Branch, isFetched, type SelectedField, type Selection, signatureOf } from "../../supergraph/selection.ts";
import { chainTo, type Hop } from "./chain.ts";
import { best, choose, type Options } from "./choose.ts";
import { type Deadline, maySplit, type Share } from "./deadline.ts";
import {
  DEFERRED,
  type FetchKey,
  fetchesOf,
  fetchKey,
  type KeyEdge,
  lastUndeferredWave,
  lastWaveOf,
  type PlacedSelection,
  type Placement,
  type RoutedSite,
  type WholeJoin,
} from "./routed.ts";

/** What an object needs of the router, for the branches below its fields. */
export interface Routing {
  readonly reach: Reach;
  readonly deadline: Deadline | undefined;
  /** Routes a branch, using only sources whose rank is below `bound`. */
  route(branch: Branch, node: GraphNode, wave: number, bound: number): RoutedSite;
  /** The same with no deadline, to compare sources by. It is memoized and has no effects, so it costs little. */
  trial(branch: Branch, node: GraphNode, wave: number, bound: number): RoutedSite;
  /** Notes that a field could be split, so that a deadline might change the plan. */
  noteSplittable(): void;
}

export interface Placed {
  readonly reads: Map<string, readonly Placement[]>;
  /** The fields that cannot be reached from here, each with just the part of its branch that cannot. */
  readonly leftovers: SelectedField[];
}

/** Only the location at hand has a rank below this. */
const LOCAL = 1;

export class ObjectRoute {
  readonly placements: Placement[] = [];
  readonly wholes: WholeJoin[] = [];
  readonly #reach: Reach;
  readonly #routing: Routing;
  readonly #table: Table;
  readonly #wave: number;
  readonly #type: string;
  readonly #asked = new Set<TypeAt>();
  readonly #edges = new Map<TypeAt, KeyEdge>();
  readonly #needed = new Map<string, readonly Placement[]>();
  #slots = 0;
  /** Joins leave in the waves after this. */
  #floor: number;

  constructor(routing: Routing, table: Table, wave: number) {
    this.#reach = routing.reach;
    this.#routing = routing;
    this.#table = table;
    this.#wave = wave;
    this.#floor = wave;
    this.#type = table.origin.at.type;
  }

  /** With `only`, just that location is asked for the fields themselves. */
  place(all: readonly SelectedField[], bound: number, only?: string): Placed {
    const placed: Placed = { reads: new Map(), leftovers: [] };
    const fields = all.filter(isFetched);
    const isLater = ({ deferred }: SelectedField): boolean => deferred && this.#wave < DEFERRED;
    const later = fields.filter(isLater);
    this.#placeTogether(later.length > 0 ? fields.filter((field) => !isLater(field)) : fields, bound, only, placed);
    if (later.length > 0) {
      this.#floor = this.#wave + DEFERRED;
      this.#placeTogether(later, bound, only, placed);
    }
    return placed;
  }

  #placeTogether(fields: readonly SelectedField[], bound: number, only: string | undefined, placed: Placed): void {
    const usable = (field: SelectedField): FieldSource[] =>
      this.#reach
        .sourcesOf(this.#table, field.name)
        .filter(({ rank, at }) => rank < bound && (only ?? at.location) === at.location);
    const splits = new Map<SelectedField, readonly Share[]>();
    const options = fields.map((field) => {
      const sources = usable(field);
      if (sources.length < 2) return sources;
      const narrowed = this.#narrow(field, sources, bound);
      const shares = this.#split(field, sources, narrowed[0], bound);
      if (!shares) return narrowed;
      splits.set(field, shares);
      for (const { source } of shares) this.#asked.add(source.at);
      return [];
    });
    const chosen = this.#choose(this.#preferSharedFetches(fields, options, bound));
    fields.forEach((field, index) => {
      const shares = splits.get(field);
      if (shares) {
        placed.reads.set(
          field.key,
          shares.map((share) => this.#put(share.field, share.source, bound)),
        );
        return;
      }
      const partials: Placement[] = [];
      let rest: SelectedField | undefined = field;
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
  refetch(at: TypeAt, branch: Branch, bound: number): WholeJoin {
    const edge = this.#edgeTo(at);
    const site = this.#routing.route(branch, this.#reach.nodes.node(at), edge.wave, bound);
    const join = { edge, wave: edge.wave, after: new Set(fetchesOf(edge.key).keys()), site, slot: this.slot() };
    this.wholes.push(join);
    return join;
  }

  /** No GraphQL name starts so. The wave keeps apart the groups of a mutation, which share their root object. */
  slot(): string {
    return `#${this.#wave}.${this.#slots++}`;
  }

  #choose(options: Options): (FieldSource | undefined)[] {
    return choose(options, this.#reach.nodes.placesOf(this.#type), this.#asked);
  }

  /** Keeps the sources that suit this field best, taken alone. */
  #narrow(field: SelectedField, sources: readonly FieldSource[], bound: number): readonly FieldSource[] {
    const tried = (source: FieldSource): RoutedSite | undefined => this.#try(field, source, bound);
    const adds = (source: FieldSource): boolean => {
      const site = tried(source);
      return !site?.leftovers || (site.serves && !(site.split && source.field.commonMembers));
    };
    const entrypoint = this.#entrypointOf(field);
    const fixed = sources.find(({ at }) => at.location === entrypoint) ?? sources.find(({ here }) => here);
    if (fixed && adds(fixed)) return [fixed];

    const complete = best(sources.filter(adds), (source) => (tried(source)?.leftovers ? 0 : 1));
    const useful = best(complete, ({ at }) => (this.#isKeyOf(at, field) ? 0 : 1));
    const whole = field.below ? best(useful, (source) => -this.#lastWaveAt(source, tried(source))) : useful;
    if (field.internal) {
      const nearest = best(whole, ({ at }) => (this.#asked.has(at) ? 1 : 0));
      return best(nearest, ({ rank }) => -rank);
    }
    return this.#table.origin.at.location === NOWHERE ? best(whole, (source) => tried(source)?.local ?? 0) : whole;
  }

  /** Of sources that suit a field equally, keeps those that add the fewest fetches to what the other fields need. */
  #preferSharedFetches(fields: readonly SelectedField[], options: Options, bound: number): Options {
    if (!fields.some(({ below }, index) => below && (options[index]?.length ?? 0) > 1)) return options;
    const fetchesAt = (field: SelectedField, source: FieldSource): FetchKey[] => [
      fetchKey(this.#wave + source.rank, source.at.location),
      ...(this.#try(field, source, bound)?.fetches.keys() ?? []),
    ];
    const certain = new Set(
      fields.flatMap((field, index) => {
        const [source, other] = options[index] ?? [];
        return source && !other ? fetchesAt(field, source) : [];
      }),
    );
    return fields.map((field, index) => {
      const sources = options[index] ?? [];
      const added = (source: FieldSource): number => fetchesAt(field, source).filter((key) => !certain.has(key)).length;
      return field.below && sources.length > 1 ? best(sources, (source) => -added(source)) : sources;
    });
  }

  #try({ below }: SelectedField, source: FieldSource, bound: number): RoutedSite | undefined {
    return below && source.below && this.#routing.trial(below, source.below, this.#wave + source.rank, bound);
  }

  /** The wave in which a field would be complete. A source's rank is about how many waves it takes to get there. */
  #lastWaveAt({ rank }: FieldSource, site: RoutedSite | undefined): number {
    return site ? lastUndeferredWave(site, this.#wave + rank) : this.#wave + rank;
  }

  #entrypointOf({ name }: SelectedField): string | undefined {
    return this.#reach.nodes.supergraph.entrypoints.get(`${this.#type}.${name}`);
  }

  /** Splits a field that would miss the deadline at its best source. One that is at hand or has an entrypoint stays there. */
  #split(
    field: SelectedField,
    sources: readonly FieldSource[],
    usual: FieldSource | undefined,
    bound: number,
  ): readonly Share[] | undefined {
    if (!field.below || !usual || !maySplit(this.#reach, this.#type, field) || this.#entrypointOf(field))
      return undefined;
    if (sources.some((source) => source.here || source.field.relation)) return undefined;
    this.#routing.noteSplittable();
    const { deadline } = this.#routing;
    if (!deadline) return undefined;
    const site = this.#try(field, usual, bound);
    if (!site?.leftovers && this.#lastWaveAt(usual, site) <= deadline.wave) return undefined;
    return deadline.split(field, sources, this.#wave);
  }

  /** Whether this field is part of the key that the location is asked by. It could then only send it back, or null. */
  #isKeyOf(at: TypeAt, { name }: SelectedField): boolean {
    const key = this.#table.paths.get(at)?.resolver.key;
    return key !== undefined && this.#reach.nodes.select(this.#type, key).fields.some((field) => field.name === name);
  }

  #put(field: SelectedField, source: FieldSource, bound: number): Placement {
    const { relation, requires } = source.field;
    if (relation) return this.#relate(field, source, relation, bound);
    const edge = source.here ? undefined : this.#edgeTo(source.at);
    let wave = edge?.wave ?? this.#wave;
    let required: PlacedSelection | undefined;
    if (edge && requires) {
      const sets = requires.into === "representation" ? [edge.resolver.key, requires.fields] : [requires.fields];
      required = this.#need(this.#reach.nodes.select(this.#type, ...sets), source.rank, edge.key);
      wave = lastWaveOf(fetchesOf(required), wave - 1) + 1;
    }
    const below = field.below && source.below && this.#routing.route(field.below, source.below, wave, bound);
    const placement = { field, source, below, edge, required, wave, wire: field.name };
    this.placements.push(placement);
    return placement;
  }

  #relate(field: SelectedField, source: FieldSource, relation: Relation, bound: number): Placement {
    const { nodes } = this.#reach;
    const sibling = nodes.select(this.#type, parseFieldSet(relation.field));
    const [column] =
      !source.here && nodes.needsOf(source.at, source.field)
        ? this.#need(sibling, source.rank)
        : this.#take(sibling, source.here ? undefined : source.at);
    const foreignKey = column?.reads[0];
    const at = source.below?.at;
    const resolver = at?.resolvers.find(({ key }) => {
      const fields = nodes.select(at.type, key).fields.filter(isFetched);
      return fields.length === 1 && fields[0]?.key === relation.key;
    });
    if (!column || !foreignKey || !field.below || !source.below || !at || !resolver) throw this.#unreachable(field);
    const wave = Math.max(foreignKey.wave, this.#floor) + 1;
    const site = this.#routing.route(field.below, source.below, wave, bound);
    const slot = this.slot();
    const after = new Set(fetchesOf([column]).keys());
    this.wholes.push({ edge: { at, resolver, key: [], wave }, wave, after, site, slot, foreignKey });
    return { field, source, below: site, wave, wire: slot };
  }

  #edgeTo(at: TypeAt): KeyEdge {
    const known = this.#edges.get(at);
    if (known) return known.wave > this.#floor ? known : this.#addEdge(known, known.key);
    const { nodes } = this.#reach;
    const entered = new Map<TypeAt, number>();
    for (const [place, { wave }] of this.#edges) entered.set(place, wave - this.#wave);
    const hops = chainTo(at, nodes, this.#table, this.#asked, entered);
    for (const hop of hops ?? []) this.#addEdge(hop, this.#take(nodes.select(this.#type, hop.resolver.key), hop.from));
    return this.#edges.get(at) ?? this.#edgeByRank(at);
  }

  /** For a key that is pieced together, or that lies beyond such a one. */
  #edgeByRank(at: TypeAt): KeyEdge {
    const path = this.#table.paths.get(at);
    if (!path) throw new Error(`The table has no path to ${at.type} at ${at.location}.`);
    const { resolver, rank } = path;
    const key = this.#reach.nodes.select(this.#type, resolver.key);
    const placedSelection = resolver.pieced
      ? this.#need(key, rank)
      : this.#take(key, this.#reach.holderOf(this.#table, key)?.[0]);
    return this.#addEdge({ at, resolver }, placedSelection);
  }

  #addEdge({ at, resolver }: Hop, key: PlacedSelection): KeyEdge {
    const edge = { at, resolver, key, wave: lastWaveOf(fetchesOf(key), this.#floor) + 1 };
    this.#edges.set(at, edge);
    this.#asked.add(at);
    return edge;
  }

  /** Places a selection that `from` holds whole. Without `from`, the location that returned the object holds it. */
  #take(selection: Selection, from: TypeAt | undefined): PlacedSelection {
    return selection.fields.map((field) => {
      if (field.name === "__typename") return { field, reads: [] };
      const source = this.#reach.sourcesOf(this.#table, field.name).find(({ at, here }) => (from ? at === from : here));
      if (!source) throw this.#unreachable(field);
      return { field, reads: [this.#put(field, source, LOCAL)] };
    });
  }

  /** Places a selection wherever its fields are, reusing those that `known` or an earlier call has placed. */
  #need(selection: Selection, bound: number, known: PlacedSelection = []): PlacedSelection {
    const readsOf = (field: SelectedField): readonly Placement[] | undefined => {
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
  #unreachable(field: SelectedField): GraphQLError {
    const named = field.internal ? `A field that a join needs` : `The field "${field.name}"`;
    return unreachable(`${named} cannot be reached from the location "${this.#table.origin.at.location}".`);
  }
}

export function unreachable(message: string, field?: SelectedField): GraphQLError {
  return new GraphQLError(message, { nodes: field?.node, extensions: { code: "UNREACHABLE_FIELD" } });
}
