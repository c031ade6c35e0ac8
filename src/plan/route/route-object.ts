/**
 * Routes the fields of one object, found at one node.
 *
 * 1. Each field gets a source: the location at hand, or one that the table reaches (`sources.ts`).
 * 2. A source elsewhere needs a key edge: a resolver, with a key that is placed like any other field.
 * 3. A requirement is placed in the same way, and its field waits for all that this took. So is the value of a
 *    context, for the fields below that take it (`ancestry.ts`).
 * 4. What a source cannot reach below its field is asked of another source of the same field. Each then gives a
 *    partial result. Under a deadline, a field that would be late is split among its sources in the same way.
 *
 * Every join's result is attached to this object, so all of its joins leave from one site.
 */
import { GraphQLError } from "graphql";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import type { Relation, TypeAt } from "../../supergraph/model.ts";
import type { FieldSource, Reach, Table } from "../../supergraph/reach.ts";
import {
  type Branch,
  isFetched,
  type SelectedField,
  type Selection,
  selectsAlike,
} from "../../supergraph/selection.ts";
import type { ObjectContexts } from "./ancestry.ts";
import { chainTo, type Hop } from "./chain.ts";
import { fallbacksOf, type Holder } from "./fallback-keys.ts";
import { mayHoldNull } from "./null-keys.ts";
import {
  DEFERRED,
  fetchesOf,
  fetchesOfKeys,
  type KeyEdge,
  lastWaveToPlace,
  type PlacedField,
  type PlacedSelection,
  type Placement,
  type TypedJoin,
  type WholeJoin,
} from "./routed.ts";
import { type Routing, type SourceChoice, SourceChooser } from "./sources.ts";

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
  /** Undefined in a graph that has none. */
  readonly contexts: ObjectContexts | undefined;
  readonly #reach: Reach;
  readonly #routing: Routing;
  readonly #table: Table;
  readonly #wave: number;
  readonly #type: string;
  readonly #chooser: SourceChooser;
  /** The latest edge to each place. An object has few, and a list is cheaper to make than a map. */
  readonly #edges: KeyEdge[] = [];
  /** What has been placed for requirements and pieced keys. */
  readonly #needed: PlacedField[] = [];
  #slots = 0;
  /** Joins leave in the waves after this. */
  #floor: number;

  constructor(routing: Routing, table: Table, wave: number, contexts: ObjectContexts | undefined) {
    this.contexts = contexts;
    this.#reach = routing.reach;
    this.#routing = routing;
    this.#chooser = new SourceChooser(routing, table, wave, contexts);
    this.#table = table;
    this.#wave = wave;
    this.#floor = wave;
    this.#type = table.origin.at.type;
  }

  /** With `only`, just that location is asked for the fields themselves. */
  place(all: readonly SelectedField[], bound: number, only?: string): Placed {
    const placed: Placed = { reads: new Map(), leftovers: [] };
    const now: SelectedField[] = [];
    const later: SelectedField[] = [];
    for (const field of all) if (isFetched(field)) (field.deferred && this.#wave < DEFERRED ? later : now).push(field);
    this.#placeTogether(now, bound, only, placed);
    if (later.length > 0) {
      this.#floor = this.#wave + DEFERRED;
      this.#placeTogether(later, bound, only, placed);
    }
    return placed;
  }

  #placeTogether(fields: readonly SelectedField[], bound: number, only: string | undefined, placed: Placed): void {
    this.contexts?.set(fields, (selection, rank) => this.#need(selection, rank));
    const choices = this.#chooser.choose(fields, bound, only);
    fields.forEach((field, index) => {
      placed.reads.set(field.key, this.#putAsChosen(field, choices[index], bound, only, placed));
    });
  }

  #putAsChosen(
    field: SelectedField,
    choice: SourceChoice,
    bound: number,
    only: string | undefined,
    placed: Placed,
  ): Placement[] {
    if (Array.isArray(choice)) return choice.map((share) => this.#put(share.field, share.source, bound));
    if (!choice || !("alternatives" in choice)) return this.#putWithLeftovers(field, choice, bound, only, placed);
    return choice.alternatives.flatMap((source) => {
      const partials = this.#putWithLeftovers(field, source, bound, only, placed);
      for (const placement of partials) placement.alternative = source.at.location;
      return partials;
    });
  }

  /** Asks one source after another, each for what those before it could not reach. */
  #putWithLeftovers(
    field: SelectedField,
    first: FieldSource | undefined,
    bound: number,
    only: string | undefined,
    placed: Placed,
  ): Placement[] {
    const partials: Placement[] = [];
    let rest = field;
    for (let source = first; source; ) {
      const placement = this.#put(rest, source, bound);
      partials.push(placement);
      if (!placement.below?.leftovers) return partials;
      rest = { ...field, below: placement.below.leftovers };
      source = this.#chooser.chooseAnother(
        rest,
        partials.map((partial) => partial.source),
        bound,
        only,
      );
    }
    placed.leftovers.push(rest);
    return partials;
  }

  /** Fetches the object at hand again from a place, as a site of its own. */
  refetch(at: TypeAt, branch: Branch, bound: number): TypedJoin {
    const edge = this.#edgeTo(at);
    const site = this.#routing.route(branch, this.#reach.nodes.node(at), edge.wave, bound, this.contexts?.above);
    const join = { edge, wave: edge.wave, after: fetchesOfKeys(edge), site, slot: this.slot() };
    this.wholes.push(join);
    return join;
  }

  /** No GraphQL name starts so. The wave keeps apart the groups of a mutation, which share their root object. */
  slot(): string {
    return `#${this.#wave}.${this.#slots++}`;
  }

  #put(field: SelectedField, source: FieldSource, bound: number): Placement {
    const { relation, requires, fromContext } = source.field;
    if (relation) return this.#relate(field, source, relation, bound);
    const edge = source.here ? undefined : this.#edgeTo(source.at);
    let wave = edge?.wave ?? this.#wave;
    let required: PlacedSelection | undefined;
    if (edge && requires) {
      const sets = typeof requires.into === "string" ? [edge.resolver.key, requires.fields] : [requires.fields];
      required = this.#need(this.#reach.nodes.select(this.#type, ...sets), source.rank, edge.key);
      wave = lastWaveToPlace(required, wave - 1) + 1;
    }
    const contexts = fromContext && this.contexts?.arrivalFor(source.field);
    if (contexts) wave = Math.max(wave, contexts.wave + 1);
    const below =
      field.below && source.below && this.#routing.route(field.below, source.below, wave, bound, this.contexts?.below);
    const placement: Placement = {
      field,
      source,
      below,
      edge,
      required,
      contexts,
      wave,
      slot: undefined,
      wire: field.name,
    };
    this.placements.push(placement);
    return placement;
  }

  #relate(field: SelectedField, source: FieldSource, relation: Relation, bound: number): Placement {
    const { nodes } = this.#reach;
    const sibling = nodes.select(this.#type, parseFieldSet(relation.field));
    const [column] =
      !source.here && nodes.needsOf(source.at, source.field)
        ? this.#need(sibling, source.rank)
        : sibling.fields.map((one) => this.#take(one, source.here ? undefined : source.at));
    const foreignKey = column?.reads[0];
    const at = field.below
      ? source.below?.at
      : nodes.typeAt(relation.location, String(nodes.supergraph.schema.getQueryType()));
    const resolver = at && nodes.resolverFor(relation, at);
    if (!column || !foreignKey || !at || !resolver) throw this.#unreachable(field);
    foreignKey.isRequirement = true;
    const wave = Math.max(foreignKey.wave, this.#floor) + 1;
    const site =
      field.below && source.below && this.#routing.route(field.below, source.below, wave, bound, this.contexts?.below);
    const slot = this.slot();
    const after = fetchesOf([column]);
    const own = "resolver" in relation ? { field, source } : undefined;
    this.wholes.push({ edge: { at, resolver, key: [], wave }, wave, after, site, slot, foreignKey, relation: own });
    return {
      field,
      source,
      below: site,
      edge: undefined,
      required: undefined,
      contexts: undefined,
      wave,
      slot: undefined,
      wire: slot,
      foreignKey,
    };
  }

  #edgeTo(at: TypeAt): KeyEdge {
    const known = this.#edges.find((edge) => edge.at === at);
    if (known) return known.wave > this.#floor ? known : this.#addEdge(known, known.key, known.fallbacks);
    const path = this.#table.paths.get(at);
    // A path of rank 1 starts with a key that the object's own location has.
    if (path?.rank === 1) return this.#enter({ at, resolver: path.resolver });
    const entered = new Map(this.#edges.map((edge) => [edge.at, edge.wave - this.#wave]));
    const hops = chainTo(at, this.#reach.nodes, this.#table, this.#chooser.asked, entered);
    for (const hop of hops ?? []) this.#enter(hop);
    return this.#edges.find((edge) => edge.at === at) ?? this.#edgeByRank(at);
  }

  /** For a key that is pieced together, or that lies beyond such a one. */
  #edgeByRank(at: TypeAt): KeyEdge {
    const path = this.#table.paths.get(at);
    if (!path) throw new Error(`The table has no path to ${at.type} at ${at.location}.`);
    const { resolver, rank } = path;
    const key = this.#reach.nodes.select(this.#type, resolver.key);
    if (resolver.pieced) return this.#enter({ at, resolver }, this.#need(key, rank));
    return this.#enter({ at, resolver, from: this.#reach.holderOf(this.#table, key)?.[0] });
  }

  /** Takes the hop's key from its holder, unless that is `pieced` together already, with the keys to fall back on. */
  #enter(hop: Hop, pieced?: PlacedSelection): KeyEdge {
    const { nodes } = this.#reach;
    const selection = nodes.select(this.#type, hop.resolver.key);
    const key = pieced ?? selection.fields.map((field) => this.#take(field, hop.from));
    if (hop.at.resolvers.length < 2 || !mayHoldNull(selection)) return this.#addEdge(hop, key);
    const holders = this.#holdersBy(lastWaveToPlace(key, this.#floor)).filter((holder) => holder !== hop.at);
    const fallbacks = fallbacksOf(nodes, this.#table.origin, hop, holders).map((fallback) => ({
      resolver: fallback.resolver,
      key: fallback.key.map(({ field, from }) => this.#take(field, from)),
    }));
    return this.#addEdge(hop, key, fallbacks.length > 0 ? fallbacks : undefined);
  }

  /** Those that can have answered by this wave, so that no join waits longer for a fallback. The cheapest come first. */
  #holdersBy(wave: number): Holder[] {
    if (wave <= this.#floor) return [undefined];
    const entered = this.#edges.filter((edge) => edge.wave <= wave).map(({ at }) => at);
    const next = [...this.#table.paths]
      .filter(([at, { rank }]) => rank === 1 && !this.#edges.some((edge) => edge.at === at))
      .map(([at]) => at);
    return [undefined, ...entered, ...next];
  }

  #addEdge({ at, resolver }: Hop, key: PlacedSelection, fallbacks?: KeyEdge["fallbacks"]): KeyEdge {
    const edge = { at, resolver, key, wave: lastWaveToPlace(key, this.#floor) + 1, fallbacks };
    const index = this.#edges.findIndex((known) => known.at === at);
    this.#edges[index < 0 ? this.#edges.length : index] = edge;
    this.#chooser.asked.push(at);
    return edge;
  }

  /** Places a field that `from` holds whole. */
  #take(field: SelectedField, from: Holder): PlacedField {
    if (field.name === "__typename") return { field, reads: [] };
    const source = this.#reach.sourcesOf(this.#table, field.name).find(({ at, here }) => (from ? at === from : here));
    if (!source) throw this.#unreachable(field);
    return { field, reads: [this.#put(field, source, LOCAL)] };
  }

  /** Places a selection wherever its fields are, reusing those that `known` or an earlier call has placed. */
  #need(selection: Selection, bound: number, known: PlacedSelection = []): PlacedSelection {
    const readsOf = (field: SelectedField): readonly Placement[] | undefined => {
      const isAlike = (other: PlacedField): boolean => selectsAlike(other.field, field);
      return (known.find(isAlike) ?? this.#needed.findLast(isAlike))?.reads;
    };
    const missing = selection.fields.filter((field) => !readsOf(field));
    const { reads, leftovers } = this.place(missing, bound);
    if (leftovers[0]) throw this.#unreachable(leftovers[0]);
    for (const partials of reads.values()) for (const placement of partials) placement.isRequirement = true;
    for (const field of missing) this.#needed.push({ field, reads: reads.get(field.key) ?? [] });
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
