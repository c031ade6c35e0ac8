/** What routing decides, before it is printed and numbered as a plan. */
import type { Resolver, TypeAt } from "../../supergraph/model.ts";
import type { Source } from "../../supergraph/reach.ts";
import type { Branch, Field } from "../../supergraph/selection.ts";
import type { Spot } from "../../supergraph/spots.ts";

/** A branch at a spot in a wave: what to select there, and the joins that leave from it. */
export interface RoutedSite {
  readonly id: number;
  readonly spot: Spot;
  /** Whether the location is asked for `__typename`, to tell the cases apart. */
  readonly abstract: boolean;
  readonly cases: ReadonlyMap<string, Case>;
  /** For an interface object: the same object at a location that knows its type. */
  readonly typed?: Pick<WholeJoin, "slot" | "site" | "wave"> | undefined;
  /** What cannot be reached from here. */
  readonly leftovers: Branch | undefined;
  /** Whether anything that was asked for comes of it. */
  readonly serves: boolean;
  /** Whether it serves some of its types, and nothing of another. */
  readonly split: boolean;
  /** How many fields, at any depth, the location resolves itself. */
  readonly local: number;
  /** The fetches of all joins from here and below, each with its wave. */
  readonly fetches: ReadonlyMap<FetchKey, number>;
}

/** Names one location's request of one wave. */
export type FetchKey = string;

export const fetchKey = (wave: number, location: string): FetchKey => `${wave} ${location}`;

/** One type at a site. */
export interface Case {
  readonly at: TypeAt;
  /** What is selected at the site itself. */
  readonly here: readonly Placement[];
  readonly joins: readonly Join[];
  /** Where each field is, by its key. More than one placement are partial results. */
  readonly reads: ReadonlyMap<string, readonly Placement[]>;
}

/** One field, asked of one location. */
export interface Placement {
  readonly field: Field;
  readonly source: Source;
  readonly below: RoutedSite | undefined;
  /** Left out for a field that is read from the object at hand, and for a relation. */
  readonly door?: Door | undefined;
  /** The requirement. If it goes into the representation, the key is part of it. */
  readonly required?: Reading | undefined;
  // These three are settled when the object's placements are grouped into joins.
  wave: number;
  slot?: string;
  wire: string;
}

/** A selection of the router's own, and where each of its fields is. */
export type Reading = readonly Column[];

export interface Column {
  readonly field: Field;
  readonly reads: readonly Placement[];
}

/** How one location's part of an object is entered. */
export interface Door {
  readonly at: TypeAt;
  readonly resolver: Resolver;
  readonly key: Reading;
  /** The first wave that has the key. */
  readonly wave: number;
}

/** A step as one site sees it. */
export type Join = FieldsJoin | WholeJoin;

interface JoinBase {
  readonly door: Door;
  readonly wave: number;
  readonly after: Set<FetchKey>;
}

/** Fetches some fields of the object. */
export interface FieldsJoin extends JoinBase {
  readonly parts: JoinPart[];
  /** The members of the representation, by name. */
  readonly columns: Map<string, Column>;
}

/** Fetches an object that is a site of its own: the target of a relation, or the typed side of an interface object. */
export interface WholeJoin extends JoinBase {
  readonly site: RoutedSite;
  readonly slot: string;
  /** For a relation. Its door's key is empty, since each foreign key is the key. */
  readonly foreignKey?: Placement;
}

/** The fields of a join whose requirements are equal. */
export interface JoinPart {
  readonly signature: string;
  readonly slot: string;
  readonly placements: Placement[];
}

export const locationOf = ({ source }: Placement): string => source.field.relation?.location ?? source.at.location;

export const fetchOf = (placement: Placement): FetchKey => fetchKey(placement.wave, locationOf(placement));

/** Every fetch that a reading waits for, with its wave. */
export function fetchesOf(reading: Reading): Map<FetchKey, number> {
  const fetches = new Map<FetchKey, number>();
  for (const { reads } of reading) {
    for (const placement of reads) {
      fetches.set(fetchOf(placement), placement.wave);
      for (const [key, later] of placement.below?.fetches ?? []) fetches.set(key, later);
    }
  }
  return fetches;
}

export function lastWaveOf(fetches: ReadonlyMap<FetchKey, number>, atLeast: number): number {
  let last = atLeast;
  for (const wave of fetches.values()) last = Math.max(last, wave);
  return last;
}
