/** The router chooses every name on the wire, so no alias is reserved and none collides with a key. */
import { type FetchKey, fetchKey, isRootEdge, type Placement, type RoutedSite } from "./routed.ts";

const INHERITED = new Set(Object.getOwnPropertyNames(Object.prototype));

/** `_1…` is kept for calls of resolvers, `__…` is GraphQL's, and a reply inherits the members of `Object`. */
const isFree = (name: string): boolean => (name[0] === "_" ? !/^_[\d_]/.test(name) : !INHERITED.has(name));

const callOf = ({ field }: Placement): string => field.call;

/** Whether a location would be sent the same text for both. */
const sendsSame = (a: Placement, b: Placement): boolean =>
  callOf(a) === callOf(b) && a.source.field.type === b.source.field.type && a.below === b.below;

/** The names of placements that send the same text, and which of them each of the client's keys has. */
interface NameGroup {
  readonly names: string[];
  readonly keys: Map<string, number>;
}

/** The names in one selection set, over all its type conditions. */
export class Names {
  /** Every name that is taken. A field that has its own name stands beside it, until it is put in a group. */
  readonly #taken = new Map<string, Placement | undefined>();
  /** Made only when a field comes again, which few do. */
  #groups: Map<string, NameGroup> | undefined;

  /**
   * Each of the client's keys gets a name, so that a location resolves and nulls them apart as one server would.
   * What the router selects for itself shares the name of an equal field.
   */
  of(placement: Placement): string {
    const { name, internal } = placement.field;
    if (!this.#taken.has(name) && isFree(name)) {
      this.#taken.set(name, placement);
      return name;
    }
    const first = this.#taken.get(name);
    if (first) {
      if (internal && sendsSame(first, placement)) return name;
      this.#taken.set(name, undefined);
      this.#inGroup(first, () => name);
    }
    return this.#inGroup(placement, () => this.fresh(name));
  }

  /** The name itself where that is free, and else an alias like it. */
  fresh(name: string): string {
    let alias = name;
    for (let number = this.#taken.size; this.#taken.has(alias) || !isFree(alias); number++) {
      alias = `${name.startsWith("_") ? "f" : ""}${name}_${number}`;
    }
    this.#taken.set(alias, undefined);
    return alias;
  }

  #inGroup(placement: Placement, newName: () => string): string {
    const { field, source, below } = placement;
    const signature = `${callOf(placement)} ${source.field.type} ${below?.id}`;
    this.#groups ??= new Map();
    const group = this.#groups.get(signature) ?? { names: [], keys: new Map<string, number>() };
    this.#groups.set(signature, group);
    if (!field.internal && !group.keys.has(field.key)) group.keys.set(field.key, group.keys.size);
    const index = field.internal ? 0 : (group.keys.get(field.key) ?? 0);
    group.names[index] ??= newName();
    return group.names[index];
  }
}

/**
 * The names at the top of each request, which all of its steps share. Root fields are named once routing is done, so
 * that a site that was only tried takes no name.
 */
export class RootNames {
  readonly #byFetch = new Map<FetchKey, Names>();
  readonly #seen = new Set<RoutedSite>();

  constructor(roots: readonly RoutedSite[]) {
    for (const root of roots) this.#nameFieldsBelow(root);
  }

  of(fetch: FetchKey): Names {
    const names = this.#byFetch.get(fetch) ?? new Names();
    this.#byFetch.set(fetch, names);
    return names;
  }

  #nameFieldsBelow(site: RoutedSite | undefined): void {
    if (!site?.fetches.size || this.#seen.has(site)) return;
    this.#seen.add(site);
    for (const { here, joins } of site.cases.values()) {
      for (const { below } of here) this.#nameFieldsBelow(below);
      for (const join of joins) {
        if ("site" in join) this.#nameFieldsBelow(join.site);
        else for (const { placements } of join.parts) for (const placement of placements) this.#name(placement);
      }
    }
  }

  #name(placement: Placement): void {
    const { edge, wave, required, field, below } = placement;
    this.#nameFieldsBelow(below);
    if (!edge || !isRootEdge(edge)) return;
    const names = this.of(fetchKey(wave, edge.at.location));
    // Steps do not share the variables that hold what a field requires, so such a field has a name of its own.
    placement.wire = required ? names.fresh(field.name) : names.of(placement);
  }
}
