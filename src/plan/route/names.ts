/** The router chooses every name on the wire, so no alias is reserved and none collides with a key. */
import { type FetchKey, fetchKey, isRootEdge, type Placement, type RoutedSite } from "./routed.ts";

/** `_1…` is kept for calls of resolvers, `__…` is GraphQL's, and a reply inherits the members of `Object`. */
const isFree = (name: string): boolean => !/^_[\d_]/.test(name) && !(name in Object.prototype);

/** The names in one selection set, over all its type conditions. */
export class Names {
  readonly #used = new Set<string>();
  readonly #groups = new Map<string, { readonly keys: Map<string, number>; readonly names: string[] }>();

  /**
   * Each of the client's keys gets a name, so that a location resolves and nulls them apart as one server would.
   * What the router selects for itself shares the name of an equal field.
   */
  of({ field, source, below }: Placement): string {
    const signature = `${field.head.slice(field.key.length)} ${source.field.type} ${below?.id}`;
    const group = this.#groups.get(signature) ?? { keys: new Map<string, number>(), names: [] };
    this.#groups.set(signature, group);
    if (!field.internal && !group.keys.has(field.key)) group.keys.set(field.key, group.keys.size);
    const index = field.internal ? 0 : (group.keys.get(field.key) ?? 0);
    group.names[index] ??= this.fresh(field.name);
    return group.names[index];
  }

  /** The name itself where that is free, and else an alias like it. */
  fresh(name: string): string {
    let alias = name;
    const stem = name.startsWith("_") ? `f${name}` : name;
    for (let number = this.#used.size; this.#used.has(alias) || !isFree(alias); number++) alias = `${stem}_${number}`;
    this.#used.add(alias);
    return alias;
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
