/** Chooses where each field of one object comes from. `route-object.ts` then fetches the keys and requirements for it. */
import { havingAllMembers, membersAt } from "../../supergraph/alternatives.ts";
import { type GraphNode, NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { TypeAt } from "../../supergraph/model.ts";
import type { FieldSource, Reach, Table } from "../../supergraph/reach.ts";
import type { Branch, SelectedField } from "../../supergraph/selection.ts";
import type { Ancestry, ObjectContexts } from "./ancestry.ts";
import { best, choose, type Options } from "./choose.ts";
import { type Deadline, maySplit, type Share } from "./deadline.ts";
import { avoidingNullableKeys } from "./null-keys.ts";
import { type FetchKey, fetchKey, lastUndeferredWave, type RoutedSite, UNBOUNDED } from "./routed.ts";

/** What an object needs of the router, for the branches below its fields. */
export interface Routing {
  readonly reach: Reach;
  readonly deadline: Deadline | undefined;
  /** Routes a branch, using only sources whose rank is below `bound`. */
  route(branch: Branch, node: GraphNode, wave: number, bound: number, ancestry?: Ancestry): RoutedSite;
  /** The same with no deadline, to compare sources by. It is memoized and has no effects, so it costs little. */
  trial(branch: Branch, node: GraphNode, wave: number, bound: number, ancestry?: Ancestry): RoutedSite;
  /** Notes that a field could be split, so that a deadline might change the plan. */
  noteSplittable(): void;
}

/** One source for a field, several that share it, or several that are all asked. Undefined where it cannot be reached. */
export type SourceChoice = FieldSource | Share[] | { readonly alternatives: readonly FieldSource[] } | undefined;

export class SourceChooser {
  /** The places that are asked about this object, so far. */
  readonly asked: TypeAt[] = [];
  readonly #routing: Routing;
  readonly #table: Table;
  readonly #wave: number;
  readonly #type: string;
  readonly #contexts: ObjectContexts | undefined;

  /** `wave` is that of the fetch that brings the object. */
  constructor(routing: Routing, table: Table, wave: number, contexts: ObjectContexts | undefined) {
    this.#contexts = contexts;
    this.#routing = routing;
    this.#table = table;
    this.#wave = wave;
    this.#type = table.origin.at.type;
  }

  /** Only sources whose rank is below `bound` count and, with `only`, just that location's. */
  choose(fields: readonly SelectedField[], bound: number, only: string | undefined): SourceChoice[] {
    const several: SourceChoice[] = [];
    const options = fields.map((field, index) => {
      const sources = this.#usable(field, bound, only);
      if (sources.length < 2) return sources;
      const knowing = this.#knowingAllMembers(field, sources);
      if (knowing.length === 0) {
        const places = this.#routing.reach.nodes.placesOf(this.#type);
        several[index] = { alternatives: sources.toSorted((a, b) => places.indexOf(a.at) - places.indexOf(b.at)) };
        for (const { at } of sources) this.asked.push(at);
        return [];
      }
      const narrowed = this.#narrow(field, knowing, bound);
      const shares = this.#split(field, knowing, narrowed[0], bound);
      if (!shares) return narrowed;
      several[index] = shares;
      for (const { source } of shares) this.asked.push(source.at);
      return [];
    });
    const chosen = this.#choose(this.#preferSharedFetches(fields, options, bound));
    return several.length > 0 ? chosen.map((source, index) => source ?? several[index]) : chosen;
  }

  /** A source for the part of a field that those in `used` could not reach. */
  chooseAnother(
    rest: SelectedField,
    used: readonly FieldSource[],
    bound: number,
    only: string | undefined,
  ): FieldSource | undefined {
    // A second source would run the field's effects again.
    if (this.#routing.reach.nodes.hasEffects(this.#table.origin.at)) return undefined;
    const others = this.#usable(rest, bound, only).filter((source) => !used.includes(source));
    return this.#choose([this.#narrow(rest, others, bound)])[0];
  }

  #usable(field: SelectedField, bound: number, only: string | undefined): readonly FieldSource[] {
    const all = this.#routing.reach.sourcesOf(this.#table, field.name);
    const contexts = this.#contexts;
    const sources = contexts ? all.filter((source) => contexts.allow(field, source.field)) : all;
    if (bound === UNBOUNDED && only === undefined) return sources;
    return sources.filter(({ rank, at }) => rank < bound && (only ?? at.location) === at.location);
  }

  /** For a root field of an abstract type, the sources that can give any of its values. Else all of them. */
  #knowingAllMembers(field: SelectedField, sources: readonly FieldSource[]): readonly FieldSource[] {
    if (!field.below?.abstract || field.internal || this.#entrypointOf(field)) return sources;
    const isRoot = this.#type === this.#routing.reach.nodes.supergraph.schema.getQueryType()?.name;
    if (!isRoot || sources.every((source) => source.field.commonMembers)) return sources;
    return havingAllMembers(sources, ({ below }) => below && membersAt(below.at));
  }

  #choose(options: Options): (FieldSource | undefined)[] {
    return choose(options, this.#routing.reach.nodes.placesOf(this.#type), this.asked);
  }

  /** Keeps the sources that suit this field best, taken alone. */
  #narrow(field: SelectedField, sources: readonly FieldSource[], bound: number): readonly FieldSource[] {
    const entrypoint = this.#entrypointOf(field);
    const fixed = sources.find(({ at }) => at.location === entrypoint) ?? sources.find(({ here }) => here);
    if (fixed && this.#servesAny(field, fixed, bound)) return [fixed];

    const tried = (source: FieldSource): RoutedSite | undefined => this.#try(field, source, bound);
    const serving = sources.filter((source) => this.#servesAny(field, source, bound));
    const complete = best(serving, (source) => (tried(source)?.leftovers ? 0 : 1));
    const useful = best(complete, ({ at }) => (this.#isKeyOf(at, field) ? 0 : 1));
    const soonest = field.below ? best(useful, (source) => -this.#lastWaveAt(source, tried(source))) : useful;
    const surest = avoidingNullableKeys(this.#routing.reach.nodes, this.#table, soonest);
    if (field.internal) {
      const asked = best(surest, ({ at }) => (this.asked.includes(at) ? 1 : 0));
      return best(asked, ({ rank }) => -rank);
    }
    const isRoot = this.#table.origin.at.location === NOWHERE;
    return isRoot ? best(surest, (source) => tried(source)?.local ?? 0) : surest;
  }

  /** Whether asking this source brings anything that is selected below the field. */
  #servesAny(field: SelectedField, source: FieldSource, bound: number): boolean {
    const site = this.#try(field, source, bound);
    return !site?.leftovers || (site.serves && !(site.split && source.field.commonMembers));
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
    return (
      below &&
      source.below &&
      this.#routing.trial(below, source.below, this.#wave + source.rank, bound, this.#contexts?.below)
    );
  }

  /** The wave in which a field would be complete. A source's rank is about how many waves it takes to get there. */
  #lastWaveAt({ rank }: FieldSource, site: RoutedSite | undefined): number {
    return site ? lastUndeferredWave(site, this.#wave + rank) : this.#wave + rank;
  }

  #entrypointOf({ name }: SelectedField): string | undefined {
    const { entrypoints } = this.#routing.reach.nodes.supergraph;
    return entrypoints.size > 0 ? entrypoints.get(`${this.#type}.${name}`) : undefined;
  }

  /** Splits a field that would miss the deadline at its best source, unless it is at hand or has an entrypoint. */
  #split(
    field: SelectedField,
    sources: readonly FieldSource[],
    usual: FieldSource | undefined,
    bound: number,
  ): Share[] | undefined {
    if (!field.below || !usual || !maySplit(this.#routing.reach, this.#type, field) || this.#entrypointOf(field))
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
    return (
      key !== undefined && this.#routing.reach.nodes.select(this.#type, key).fields.some((field) => field.name === name)
    );
  }
}
