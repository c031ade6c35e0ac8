/**
 * Routes contexts. An object fetches the value of each context that it sets and that a field below it takes. The sites
 * between the two are routed with an **ancestry**, which says when those values will be there.
 */
import { type Contexts, contextIdOf, hasContexts } from "../../supergraph/contexts.ts";
import type { GraphNodes } from "../../supergraph/graph-nodes.ts";
import type { FieldAt } from "../../supergraph/model.ts";
import type { Table } from "../../supergraph/reach.ts";
import { type Branch, isFetched, type SelectedField, type Selection } from "../../supergraph/selection.ts";
import { type Arrival, fetchesOf, lastWaveToPlace, type PlacedContext, type PlacedSelection } from "./routed.ts";

/** By the id of each context that is set. */
export type Ancestry = ReadonlyMap<string, Arrival>;

/** The ancestries of one operation. Equal ones are one object, so that routing can be memoized by them. */
export class Ancestries {
  readonly contexts: Contexts;
  readonly #nodes: GraphNodes;
  readonly #taken = new Map<Branch, ReadonlySet<string>>();
  readonly #known = new Map<string, Ancestry>();

  constructor(contexts: Contexts, nodes: GraphNodes) {
    this.contexts = contexts;
    this.#nodes = nodes;
  }

  /** The part of an ancestry that a branch has a use for, if there is any. */
  narrow(ancestry: Ancestry, branch: Branch): Ancestry | undefined {
    const taken = this.takenIn(branch);
    const entries = [...ancestry].filter(([id]) => taken.has(id)).sort(([a], [b]) => (a < b ? -1 : 1));
    if (entries.length === 0) return undefined;
    const signature = JSON.stringify(entries.map(([id, { wave, fetches }]) => [id, wave, [...fetches]]));
    const narrowed = this.#known.get(signature) ?? new Map(entries);
    this.#known.set(signature, narrowed);
    return narrowed;
  }

  /** The contexts that any of the branch's fields, at any depth and at any location, takes from above the branch. */
  takenIn(branch: Branch): ReadonlySet<string> {
    const known = this.#taken.get(branch);
    if (known) return known;
    const taken = new Set<string>();
    for (const { type, fields } of branch.byType.values()) {
      for (const { name, below } of fields.filter(isFetched)) {
        for (const at of this.#nodes.placesOf(type))
          for (const argument of at.fields.get(name)?.fromContext ?? []) taken.add(contextIdOf(argument));
        for (const id of below ? this.takenIn(below) : []) if (!this.contexts.isSetBy(type, id)) taken.add(id);
      }
    }
    this.#taken.set(branch, taken);
    return taken;
  }
}

/** The contexts around one object. Its own fields take those from above it, and never those that it sets. */
export class ObjectContexts {
  readonly placed: PlacedContext[] = [];
  readonly above: Ancestry | undefined;
  /** The ancestry of its fields' values. */
  readonly below: Map<string, Arrival>;
  readonly #ancestries: Ancestries;
  readonly #table: Table;

  constructor(ancestries: Ancestries, table: Table, above: Ancestry | undefined) {
    this.#ancestries = ancestries;
    this.#table = table;
    this.above = above;
    this.below = new Map(above);
    for (const { id } of ancestries.contexts.setBy(table)) this.below.delete(id);
  }

  /** Has `need` place the value of each context that is taken below these fields. */
  set(fields: readonly SelectedField[], need: (selection: Selection, bound: number) => PlacedSelection): void {
    const ancestries = this.#ancestries;
    for (const { id, argument, value } of ancestries.contexts.setBy(this.#table)) {
      if (!value || this.below.has(id)) continue;
      if (!fields.some(({ below, internal }) => below && !internal && ancestries.takenIn(below).has(id))) continue;
      const selection = need(value.selection, value.rank + 1);
      this.placed.push({ id, argument, selection });
      this.below.set(id, { wave: lastWaveToPlace(selection, 0), fetches: fetchesOf(selection) });
    }
  }

  /** The router's own selections take no context, since a context's value could then depend on itself. */
  allow({ internal }: SelectedField, field: FieldAt): boolean {
    return hasContexts(field, internal ? undefined : this.above);
  }

  /** When all contexts that the field takes are there. */
  arrivalFor({ fromContext = [] }: FieldAt): Arrival {
    const arrivals = fromContext.flatMap((argument) => this.above?.get(contextIdOf(argument)) ?? []);
    return {
      wave: Math.max(0, ...arrivals.map(({ wave }) => wave)),
      fetches: new Set(arrivals.flatMap(({ fetches }) => [...fetches])),
    };
  }
}
