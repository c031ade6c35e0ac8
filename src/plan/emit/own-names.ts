/**
 * Routing knows only the supergraph's names. What a plan sends to a location, and expects from it, is written in that
 * location's own. A renamed field is asked for under an alias, so replies and the paths of errors need no renaming.
 */
import { isEnumType } from "graphql";
import { memoized } from "../../base/memoized.ts";
import { NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { Location, Supergraph } from "../../supergraph/model.ts";
import type { ValueNames } from "../plan.ts";

/** A name that is no location's gives the supergraph's names. */
export type OwnNamesAt = (location: string) => OwnNames;

export const ownNamesOf = memoized((supergraph: Supergraph): OwnNamesAt => {
  const renaming = [...supergraph.locations.values()].filter(({ renamed }) => renamed);
  const unchanged = new OwnNames(supergraph, undefined, renaming.length > 0);
  const byLocation = new Map(renaming.map((location) => [location.name, new OwnNames(supergraph, location, true)]));
  return byLocation.size === 0 ? () => unchanged : (location) => byLocation.get(location) ?? unchanged;
});

/** One location's names. Each method takes the supergraph's. */
export class OwnNames {
  readonly #supergraph: Supergraph;
  readonly #renamed: ReadonlyMap<string, string> | undefined;
  /** Whether any location renames. */
  readonly #inUse: boolean;

  constructor(supergraph: Supergraph, location: Location | undefined, inUse: boolean) {
    this.#supergraph = supergraph;
    this.#renamed = location?.renamed;
    this.#inUse = inUse;
  }

  get differ(): boolean {
    return this.#renamed !== undefined;
  }

  /** Takes a type as SDL, such as `[Story!]`. */
  type(text: string): string {
    const renamed = this.#renamed;
    return renamed ? text.replace(/\w+/, (name) => renamed.get(name) ?? name) : text;
  }

  /** A field, an input field or an enum's value. */
  member(type: string, name: string): string {
    return this.#renamed?.get(`${type}.${name}`) ?? name;
  }

  argument(type: string, field: string, name: string): string {
    return this.#renamed?.get(`${type}.${field}(${name}:)`) ?? name;
  }

  /** The values of an enum that this location calls otherwise than the supergraph does. */
  valuesIn(type: string): ValueNames | undefined {
    return this.#renamed && this.#differences(type, this, (value) => value);
  }

  /** The values of an enum that another location calls otherwise than this one does. */
  valuesFrom(location: string, type: string): ValueNames | undefined {
    if (!this.#inUse) return undefined;
    return this.#differences(type, ownNamesOf(this.#supergraph)(location), (value) => this.member(type, value));
  }

  /** The values of an enum, which is given by its own name, that the supergraph calls otherwise than this location. */
  valuesInto(ownType: string): ValueNames | undefined {
    if (!this.#renamed) return undefined;
    const type = Object.keys(this.#supergraph.schema.getTypeMap()).find((name) => this.#renamed?.get(name) === ownType);
    return this.valuesFrom(NOWHERE, type ?? ownType);
  }

  #differences(name: string, giver: OwnNames, wanted: (value: string) => string): ValueNames | undefined {
    const type = this.#supergraph.schema.getType(name);
    if (!isEnumType(type)) return undefined;
    const values = type.getValues().map((value) => value.name);
    const pairs = new Map(values.map((value) => [value, wanted(value)]));
    // Where the giver has renamed a value, its old name no longer means the value that has that name in the supergraph.
    for (const value of values)
      if (giver.member(name, value) !== value) pairs.set(giver.member(name, value), wanted(value));
    const changed = [...pairs].filter(([given, needed]) => given !== needed);
    return changed.length > 0 ? Object.fromEntries(changed) : undefined;
  }
}
