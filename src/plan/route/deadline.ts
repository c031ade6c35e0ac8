/**
 * Saves waves by asking several locations for the same field at once, each for the part below it that it has soonest.
 * Their answers are partial results. That costs the locations more work, so it is done only to meet a deadline: the
 * last wave that the whole plan may take.
 */
import { type GraphNode, isOpaque } from "../../supergraph/graph-nodes.ts";
import type { FieldSource, Reach } from "../../supergraph/reach.ts";
import {
  type Branch,
  isFetched,
  type SelectedField,
  type Selection,
  type Selections,
} from "../../supergraph/selection.ts";
import { best } from "./choose.ts";
import { lastUndeferredWave, type RoutedSite } from "./routed.ts";

/** What one location is asked for, of a field that is split. */
export interface Share {
  readonly source: FieldSource;
  readonly field: SelectedField;
}

/** The nodes at which a value can be fetched, each with the first wave that has it there. */
type Arrivals = ReadonlyMap<GraphNode, number>;

/** Routes a branch with no deadline. */
type Trial = (branch: Branch, node: GraphNode, wave: number) => RoutedSite;

export class Deadline {
  readonly wave: number;
  readonly #reach: Reach;
  readonly #selections: Selections;
  readonly #trial: Trial;
  readonly #late = new Map<string, Branch | undefined>();
  readonly #differences = new Map<string, Branch>();
  readonly #sizes = new Map<Branch, number>();

  constructor(wave: number, reach: Reach, selections: Selections, trial: Trial) {
    this.wave = wave;
    this.#reach = reach;
    this.#selections = selections;
    this.#trial = trial;
  }

  isMetBy(site: RoutedSite): boolean {
    return lastUndeferredWave(site, 0) <= this.wave;
  }

  /**
   * Shares out a field of an object that is fetched in `wave`. The source that can give most of it in time takes that
   * part, and so on with the rest. Undefined if some of it is late wherever it is asked.
   */
  split(field: SelectedField, sources: readonly FieldSource[], wave: number): Share[] | undefined {
    const shares: Share[] = [];
    for (let rest = field.below; rest; ) {
      const whole = rest;
      const offers = sources.flatMap((source) => {
        const { below: node, rank } = source;
        if (!node || wave + rank > this.wave) return [];
        return { source, node, late: this.#latePart(whole, new Map([[node, wave + rank]])) };
      });
      const [offer] = best(offers, ({ late }) => -this.#sizeOf(late));
      if (!offer || offer.late === whole) return undefined;
      const below = offer.late ? this.#without(whole, offer.late) : whole;
      if (this.#trial(below, offer.node, wave + offer.source.rank).leftovers) return undefined;
      shares.push({ source: offer.source, field: { ...field, below } });
      rest = offer.late;
    }
    return shares;
  }

  /** What cannot be had in time from any of these nodes. It is the branch itself if none of it can. */
  #latePart(branch: Branch, arrivals: Arrivals): Branch | undefined {
    let memo = String(branch.id);
    for (const [node, wave] of arrivals) memo += ` ${node.id}:${wave}`;
    if (!this.#late.has(memo)) this.#late.set(memo, this.#findLatePart(branch, arrivals));
    return this.#late.get(memo);
  }

  #findLatePart(branch: Branch, arrivals: Arrivals): Branch | undefined {
    if (this.#isInTime(branch, arrivals)) return undefined;
    // An interface object's fields cannot be told apart by type.
    if ([...arrivals.keys()].some(({ at }) => isOpaque(at))) return branch;
    let isAllLate = true;
    const late = [...branch.byType.values()].map(({ type, fields }) => {
      const left = fields.filter(isFetched).flatMap((field) => {
        const part = this.#latePartOfField(type, field, arrivals);
        isAllLate &&= part === field;
        return part ?? [];
      });
      return this.#selections.selection(type, left);
    });
    if (late.every(({ fields }) => fields.length === 0)) return undefined;
    return isAllLate ? branch : this.#branchOf(branch, late);
  }

  #latePartOfField(type: string, field: SelectedField, parents: Arrivals): SelectedField | undefined {
    if (field.deferred) return undefined;
    const arrivals = new Map<GraphNode, number>();
    for (const [parent, wave] of parents) {
      for (const { below: node, rank } of this.#sourcesAt(parent, type, field.name)) {
        if (wave + rank > this.wave) continue;
        if (!node) return undefined;
        arrivals.set(node, Math.min(wave + rank, arrivals.get(node) ?? this.wave));
      }
    }
    if (!field.below || arrivals.size === 0) return field;
    if (!maySplit(this.#reach, type, field)) return this.#isInTime(field.below, arrivals) ? undefined : field;
    const below = this.#latePart(field.below, arrivals);
    return below === field.below ? field : below && { ...field, below };
  }

  /** The sources that routing would consider. A relation's target comes a wave after its foreign key. */
  #sourcesAt(node: GraphNode, type: string, name: string): readonly FieldSource[] {
    const origin = this.#reach.nodes.originAt(node, type);
    const all = origin ? this.#reach.sourcesOf(this.#reach.table(origin), name) : [];
    const entrypoint = this.#reach.nodes.supergraph.entrypoints.get(`${type}.${name}`);
    const fixed = all.filter(({ at, here }) => (entrypoint ? at.location === entrypoint : here));
    return (entrypoint || fixed.length > 0 ? fixed : all).map((source) =>
      source.field.relation ? { ...source, rank: source.rank + 1 } : source,
    );
  }

  #isInTime(branch: Branch, arrivals: Arrivals): boolean {
    return [...arrivals].some(([node, wave]) => {
      const site = this.#trial(branch, node, wave);
      return !site.leftovers && this.isMetBy(site);
    });
  }

  /** `part` is a late part of `whole`. */
  #without(whole: Branch, part: Branch): Branch {
    const memo = `${whole.id} ${part.id}`;
    let difference = this.#differences.get(memo);
    if (!difference) {
      const kept = [...whole.byType.values()].map(({ type, fields }) => {
        const parts = new Map(part.byType.get(type)?.fields.map((field) => [field.key, field]));
        const left = fields.flatMap((field) => {
          const late = parts.get(field.key);
          if (!late) return field;
          if (!field.below || !late.below || late.below === field.below) return [];
          return { ...field, below: this.#without(field.below, late.below) };
        });
        return this.#selections.selection(type, left);
      });
      difference = this.#branchOf(whole, kept);
      this.#differences.set(memo, difference);
    }
    return difference;
  }

  /** Every type stays in every part, since any one part may be the only one to tell a value's type. */
  #branchOf(like: Branch, selections: readonly Selection[]): Branch {
    return this.#selections.branch({ ...like, own: undefined }, selections);
  }

  /** How many fields it selects, at any depth. */
  #sizeOf(branch: Branch | undefined): number {
    if (!branch) return 0;
    let size = this.#sizes.get(branch);
    if (size === undefined) {
      size = 0;
      for (const { fields } of branch.byType.values()) for (const { below } of fields) size += 1 + this.#sizeOf(below);
      this.#sizes.set(branch, size);
    }
    return size;
  }
}

/**
 * Whether a field may be asked of two locations just to save time. A list may not: its items would be matched by
 * position, and a join by key is right even where two locations order them differently. Nor may a field with effects.
 */
export function maySplit({ nodes }: Reach, parent: string, { type, internal, deferred }: SelectedField): boolean {
  const isMutation = parent === nodes.supergraph.schema.getMutationType()?.name;
  return !internal && !deferred && !isMutation && !type.isList;
}
