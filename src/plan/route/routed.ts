/** What routing decides, before it is printed and numbered as a plan. */

import type { GraphNode } from "../../supergraph/graph-nodes.ts";
import type { ContextArgument, Resolver, TypeAt } from "../../supergraph/model.ts";
import type { FieldSource } from "../../supergraph/reach.ts";
import type { Branch, SelectedField } from "../../supergraph/selection.ts";

/** A branch, routed at one node in one wave: what to select there, and the joins that leave from it. */
export interface RoutedSite {
  readonly id: number;
  readonly node: GraphNode;
  /** Whether the location is asked for `__typename`, to tell the cases apart. */
  readonly abstract: boolean;
  readonly cases: ReadonlyMap<string, Case>;
  /** For an interface object: the same object at a location that knows its type. */
  readonly typed?: Pick<TypedJoin, "slot" | "site" | "wave"> | undefined;
  /** What cannot be reached from here, and so must be asked of another location that has the parent field. */
  readonly leftovers: Branch | undefined;
  /** Whether it serves anything that was asked for. */
  readonly serves: boolean;
  /** Whether it serves some of its types, and nothing of another. */
  readonly split: boolean;
  /** How many fields, at any depth, the location resolves itself. */
  readonly local: number;
  /** The fetches of all joins from here and below, each with its wave. */
  readonly fetches: ReadonlyMap<FetchKey, number>;
  /** Whether a field here or below may take a context from above the site. */
  readonly inherits: boolean;
}

/** Names one location's request of one wave. */
export type FetchKey = string;

export const fetchKey = (wave: number, location: string): FetchKey => `${wave} ${location}`;

/** One type at a site. */
export interface Case {
  readonly at: TypeAt;
  /** What is selected at the site itself. */
  readonly here: readonly Placement[];
  readonly joins: readonly RoutedJoin[];
  /** Where each field is, by its key. Several placements each give a partial result. */
  readonly reads: ReadonlyMap<string, readonly Placement[]>;
  readonly contexts: readonly PlacedContext[] | undefined;
}

/** The value of a context, at the object that sets it. */
export interface PlacedContext {
  readonly id: string;
  readonly argument: ContextArgument;
  readonly selection: PlacedSelection;
}

/** When something is there: the fetches that bring it, and the last of their waves. */
export interface Arrival {
  readonly wave: number;
  readonly fetches: ReadonlySet<FetchKey>;
}

/** One field, asked of one location. */
export interface Placement {
  readonly field: SelectedField;
  readonly source: FieldSource;
  readonly below: RoutedSite | undefined;
  /** Undefined for a field that is read from the object at hand, and for a relation. */
  readonly edge: KeyEdge | undefined;
  /** The requirement. If it goes into the representation or the resolver, the key is part of it. */
  readonly required: PlacedSelection | undefined;
  /** That of the contexts which it takes. */
  readonly contexts: Arrival | undefined;
  /** For a relation. */
  readonly foreignKey?: Placement;
  /** Whether it was placed for the sake of a field that requires it, or as a relation's foreign key. */
  isRequirement?: true;
  /** The location whose answer it is, or completes, where the field has alternatives. */
  alternative?: string;
  // These three are settled when the object's placements are grouped into joins.
  wave: number;
  slot: string | undefined;
  wire: string;
}

/** A selection of the router's own, and where each of its fields is. */
export type PlacedSelection = readonly PlacedField[];

export interface PlacedField {
  readonly field: SelectedField;
  readonly reads: readonly Placement[];
}

/** The edge to another location's part of an object: a resolver, and the key that it is sent. */
export interface KeyEdge {
  readonly at: TypeAt;
  readonly resolver: Resolver;
  readonly key: PlacedSelection;
  /** The first wave that has the key. */
  readonly wave: number;
  /** The keys to try in turn, for an object whose key is null. */
  readonly fallbacks?: readonly Pick<KeyEdge, "resolver" | "key">[] | undefined;
}

/** One site's use of a step. */
export type RoutedJoin = FieldsJoin | WholeJoin;

interface JoinBase {
  readonly edge: KeyEdge;
  readonly wave: number;
  readonly after: Set<FetchKey>;
  /** For a join by a fallback key: the step of the key before, which its own must come after. */
  readonly follows?: number;
}

/** Fetches some fields of the object. */
export interface FieldsJoin extends JoinBase {
  readonly parts: JoinPart[];
  /** The members of the representation, one for each name. */
  readonly columns: PlacedField[];
  /** What the resolver's arguments are made from: the key, or a requirement that goes into them. */
  readonly resolverInput: PlacedSelection;
}

/** Fetches an object that is a site of its own: the target of a relation, or the typed side of an interface object. */
export interface WholeJoin extends JoinBase {
  /** Undefined for a relation whose value is a leaf. Its edge leads to the query root of the location that serves it. */
  readonly site: RoutedSite | undefined;
  readonly slot: string;
  /** For a relation. The foreign key is sent, so `edge.key` is empty. */
  readonly foreignKey?: Placement;
  /** For a relation that has a resolver of its own, which is given this field's arguments. */
  readonly relation?: Pick<Placement, "field" | "source"> | undefined;
}

export type TypedJoin = WholeJoin & { readonly site: RoutedSite };

/** The fields of a join whose requirements are equal. */
export interface JoinPart {
  readonly signature: string;
  readonly slot: string;
  readonly placements: Placement[];
}

/** Whether it leads to a location's root, which takes no resolver. */
export const isRootEdge = ({ resolver }: KeyEdge): boolean => resolver.path.length === 0;

export const locationOf = ({ source }: Placement): string => source.field.relation?.location ?? source.at.location;

export const fetchOf = (placement: Placement): FetchKey => fetchKey(placement.wave, locationOf(placement));

/** Every fetch that a selection waits for, added to `fetches`. */
export function fetchesOf(selection: PlacedSelection, fetches = new Set<FetchKey>()): Set<FetchKey> {
  for (const { reads } of selection) {
    for (const placement of reads) {
      fetches.add(fetchOf(placement));
      if (placement.below) for (const key of placement.below.fetches.keys()) fetches.add(key);
    }
  }
  return fetches;
}

/** Every fetch that an edge's keys wait for. */
export function fetchesOfKeys({ key, fallbacks }: KeyEdge): Set<FetchKey> {
  const fetches = fetchesOf(key);
  if (fallbacks) for (const fallback of fallbacks) fetchesOf(fallback.key, fetches);
  return fetches;
}

/** The wave by which all of a selection has come. */
export function lastWaveToPlace(selection: PlacedSelection, atLeast: number): number {
  let last = atLeast;
  for (const { reads } of selection) {
    for (const { wave, below } of reads) last = Math.max(wave, below ? lastWaveOf(below.fetches, last) : last);
  }
  return last;
}

export function lastWaveOf(fetches: ReadonlyMap<FetchKey, number>, atLeast: number): number {
  let last = atLeast;
  for (const wave of fetches.values()) last = Math.max(last, wave);
  return last;
}

/** A bound on ranks that leaves out no source. */
export const UNBOUNDED = Number.POSITIVE_INFINITY;

/** Deferred joins count their waves from here, so that they share no fetch with what the first part waits for. */
export const DEFERRED = 1_000_000;

/** The last wave of a site's joins that the first part of the reply waits for. */
export function lastUndeferredWave({ fetches }: RoutedSite, atLeast: number): number {
  let last = atLeast;
  for (const wave of fetches.values()) if (wave < DEFERRED) last = Math.max(last, wave);
  return last;
}
