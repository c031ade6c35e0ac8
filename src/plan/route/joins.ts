/** Groups the placements of one object into joins, and so settles their waves, slots and names. */
import { append } from "../../base/append.ts";
import { signatureOf } from "../../supergraph/selection.ts";
import { Names } from "./names.ts";
import {
  type Door,
  type FetchKey,
  type FieldsJoin,
  fetchesOf,
  fetchKey,
  type Placement,
  type Reading,
} from "./routed.ts";

export interface Grouping {
  /** The fetch that brings the object. */
  readonly after: FetchKey;
  readonly slot: () => string;
  /** The names at the top of a request, where root fields go. */
  readonly rootNames: (fetch: FetchKey) => Names;
}

export function groupIntoJoins(placements: readonly Placement[], grouping: Grouping): FieldsJoin[] {
  const byDoor = new Map<Door, Placement[]>();
  for (const placement of placements) if (placement.door) append(byDoor, placement.door, placement);
  const all: FieldsJoin[] = [];
  for (const [door, group] of byDoor) {
    postpone(group);
    const joins: FieldsJoin[] = [];
    for (const placement of group) add(placement, joinFor(placement, door, joins, grouping), grouping);
    for (const join of joins) name(join, grouping);
    all.push(...joins);
  }
  return all;
}

/**
 * A location that is asked again later for the same object need not be asked now, if nothing waits for its answer.
 * That saves a request and costs no time.
 */
function postpone(group: readonly Placement[]): void {
  const last = group.reduce((latest, { wave }) => Math.max(latest, wave), 0);
  const awaited = new Set(
    group.filter(({ field, below }) => field.internal || below?.fetches.size).map(({ wave }) => wave),
  );
  for (const placement of group) if (!awaited.has(placement.wave)) placement.wave = last;
}

function representationOf({ source, required }: Placement, door: Door): Reading {
  return required && source.field.requires?.into === "representation" ? required : door.key;
}

/** A representation has one value for each name, so `price(in: EUR)` and `price(in: USD)` take a join each. */
function joinFor(placement: Placement, door: Door, joins: FieldsJoin[], { after }: Grouping): FieldsJoin {
  const fits = ({ wave, columns }: FieldsJoin): boolean =>
    wave === placement.wave &&
    representationOf(placement, door).every(({ field }) => {
      const known = columns.get(field.name)?.field;
      return !known || known === field || signatureOf(known) === signatureOf(field);
    });
  const found = joins.find(fits);
  if (found) return found;
  const join = {
    door,
    wave: placement.wave,
    after: new Set([after, ...fetchesOf(door.key).keys()]),
    parts: [],
    columns: new Map(),
  };
  joins.push(join);
  return join;
}

function add(placement: Placement, join: FieldsJoin, grouping: Grouping): void {
  const { field, source, required } = placement;
  for (const column of representationOf(placement, join.door)) {
    if (!join.columns.has(column.field.name)) join.columns.set(column.field.name, column);
  }
  let signature = "";
  if (required) {
    for (const fetch of fetchesOf(required).keys()) join.after.add(fetch);
    const intoRepresentation = source.field.requires?.into === "representation";
    signature = intoRepresentation ? required.map((column) => signatureOf(column.field)).join(" ") : `${field.name}()`;
  }
  let part = join.parts.find((other) => other.signature === signature);
  if (!part) {
    part = { signature, slot: grouping.slot(), placements: [] };
    join.parts.push(part);
  }
  part.placements.push(placement);
  placement.slot = part.slot;
}

function name({ door, wave, parts }: FieldsJoin, { rootNames }: Grouping): void {
  const isRoot = door.resolver.path.length === 0;
  const names = isRoot ? rootNames(fetchKey(wave, door.at.location)) : new Names();
  for (const { placements } of parts) {
    // The steps of a root share one selection set, but not the variables that hold what they require.
    for (const one of placements) one.wire = isRoot && one.required ? names.fresh(one.field.name) : names.of(one);
  }
}
