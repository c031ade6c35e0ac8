/** Builds the shapes of the client's reply: its fields in the client's order, each with where routing put it. */
import type { GraphQLEnumType } from "graphql";
import { type Branch, type Selection, selectionFor } from "../../supergraph/selection.ts";
import type { Shape, ShapeField } from "../plan.ts";
import { type FetchKey, fetchKey, fetchOf } from "../route/routed.ts";
import type { OwnNamesAt } from "./own-names.ts";
import { alternativesOf, find, forTypes, type ResultSite } from "./result-sites.ts";

export class Shapes {
  readonly list: Shape[] = [];
  /** The enums that the shapes hold. */
  readonly enums = new Set<GraphQLEnumType>();
  readonly #namesAt: OwnNamesAt;
  readonly #indices = new Map<string, number>();
  readonly #fetches: readonly FetchKey[] | undefined;
  /** For each shape, the fetches that bring what it writes. */
  readonly #reads = new Map<number, Set<FetchKey>>();

  /** `fetches` are the plan's, in order. Only a reply in parts needs them. */
  constructor(namesAt: OwnNamesAt, fetches?: readonly FetchKey[]) {
    this.#namesAt = namesAt;
    this.#fetches = fetches;
  }

  of(branch: Branch, resultSites: readonly ResultSite[]): number {
    const only = !branch.abstract && selectionFor(branch, branch.type);
    if (only) return this.#object(only, resultSites);
    return this.#memoized(branch.id, resultSites, (reads) => {
      const shape = forTypes(branch, resultSites, (selection) =>
        this.#include(reads, this.#object(selection, resultSites)),
      );
      for (const { site } of resultSites)
        if (site.typed) reads?.add(fetchKey(site.typed.wave, site.typed.site.node.at.location));
      return "only" in shape ? shape.only : this.list.push(shape) - 1;
    });
  }

  /** The fetches that must be done before a shape can be written. */
  after(shape: number): number[] {
    return this.#fetches?.flatMap((key, index) => (this.#reads.get(shape)?.has(key) ? [index] : [])) ?? [];
  }

  #object({ id, type, fields, deferred }: Selection, resultSites: readonly ResultSite[]): number {
    return this.#memoized(id, resultSites, (fetches) => {
      const shaped = fields.map(({ key, name, type: fieldType, denied, node, below: branch }): ShapeField => {
        const found = find(resultSites, type, key);
        const { placements, reads, below } = found;
        const alternatives = alternativesOf(found);
        if (fieldType.enum) this.enums.add(fieldType.enum);
        if (fetches) for (const placement of placements) fetches.add(fetchOf(placement));
        return {
          key,
          name,
          type: fieldType.text,
          reads,
          below:
            branch && below.length > 0 && !alternatives ? this.#include(fetches, this.of(branch, below)) : undefined,
          alternatives:
            branch &&
            alternatives &&
            Array.from(alternatives, ([location, sites]) => ({
              location,
              below: this.#include(fetches, this.of(branch, sites)),
            })),
          renamed: fieldType.enum && reads[0] && this.#namesAt(reads[0].location).valuesIn(fieldType.enum.name),
          arguments: node.arguments?.length ? node.arguments.map((given) => given.name.value) : undefined,
          denied: denied || undefined,
        };
      });
      const later = deferred.map(({ label, selection }) => {
        const shape = this.#object(selection, resultSites);
        return { label, shape, after: this.after(shape) };
      });
      return this.list.push({ type, fields: shaped, deferred: later.length > 0 ? later : undefined }) - 1;
    });
  }

  #memoized(
    id: number,
    resultSites: readonly ResultSite[],
    build: (reads: Set<FetchKey> | undefined) => number,
  ): number {
    let memo = String(id);
    for (const { slots, site } of resultSites) memo += slots.length > 0 ? ` ${slots} ${site.id}` : ` ${site.id}`;
    let index = this.#indices.get(memo);
    if (index === undefined) {
      const reads = this.#fetches && new Set<FetchKey>();
      index = build(reads);
      this.#indices.set(memo, index);
      if (reads) this.#reads.set(index, reads);
    }
    return index;
  }

  #include(reads: Set<FetchKey> | undefined, shape: number): number {
    if (reads) for (const key of this.#reads.get(shape) ?? []) reads.add(key);
    return shape;
  }
}
