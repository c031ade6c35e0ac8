/** Groups the placements of one object into joins, and so settles their waves, slots and names. */
import { selectsAlike, signatureOf } from "../../supergraph/selection.ts";
import { Names } from "./names.ts";
import {
  type FetchKey,
  type FieldsJoin,
  fetchesOf,
  fetchesOfKeys,
  isRootEdge,
  type KeyEdge,
  type PlacedSelection,
  type Placement,
} from "./routed.ts";

export interface Grouping {
  /** The fetch that brings the object. */
  readonly after: FetchKey;
  readonly slot: () => string;
}

export function groupIntoJoins(placements: readonly Placement[], grouping: Grouping): FieldsJoin[] {
  const edges: KeyEdge[] = [];
  for (const { edge } of placements) if (edge && !edges.includes(edge)) edges.push(edge);
  const all: FieldsJoin[] = [];
  for (const edge of edges) {
    const group = placements.filter((placement) => placement.edge === edge);
    postpone(group);
    const joins: FieldsJoin[] = [];
    for (const placement of group) add(placement, joinFor(placement, edge, joins, grouping), grouping);
    if (!isRootEdge(edge)) for (const join of joins) name(join);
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
  if (group.every(({ wave }) => wave === last)) return;
  const awaited = new Set(
    group.filter(({ field, below }) => field.internal || below?.fetches.size).map(({ wave }) => wave),
  );
  for (const placement of group) if (!awaited.has(placement.wave)) placement.wave = last;
}

function representationOf({ source, required }: Placement, edge: KeyEdge): PlacedSelection {
  return required && source.field.requires?.into === "representation" ? required : edge.key;
}

function resolverInputOf({ source, required }: Placement, edge: KeyEdge): PlacedSelection {
  return required && source.field.requires?.into === "resolver" ? required : edge.key;
}

const signatureOfAll = (selection: PlacedSelection): string =>
  selection.map(({ field }) => signatureOf(field)).join(" ");

/**
 * A representation has one value for each name, so `price(in: EUR)` and `price(in: USD)` take a join each. So does each
 * requirement that goes into the resolver, where a value that failed costs the whole call.
 */
function joinFor(placement: Placement, edge: KeyEdge, joins: FieldsJoin[], { after }: Grouping): FieldsJoin {
  const input = resolverInputOf(placement, edge);
  const fits = ({ wave, columns, resolverInput }: FieldsJoin): boolean =>
    wave === placement.wave &&
    (resolverInput === input || signatureOfAll(resolverInput) === signatureOfAll(input)) &&
    representationOf(placement, edge).every(({ field }) => {
      const known = columns.find((column) => column.field.name === field.name)?.field;
      return !known || selectsAlike(known, field);
    });
  const found = joins.find(fits);
  if (found) return found;
  const join = {
    edge,
    wave: placement.wave,
    after: fetchesOfKeys(edge).add(after),
    parts: [],
    columns: [],
    resolverInput: input,
  };
  joins.push(join);
  return join;
}

function add(placement: Placement, join: FieldsJoin, grouping: Grouping): void {
  const { field, source, required, contexts } = placement;
  for (const column of representationOf(placement, join.edge)) {
    if (!join.columns.some(({ field }) => field.name === column.field.name)) join.columns.push(column);
  }
  let signature = "";
  if (required) {
    fetchesOf(required, join.after);
    signature = typeof source.field.requires?.into === "string" ? signatureOfAll(required) : `${field.name}()`;
  }
  if (contexts) {
    for (const fetch of contexts.fetches) join.after.add(fetch);
    signature += ` ${field.name}(^)`;
  }
  let part = join.parts.find((other) => other.signature === signature);
  if (!part) {
    part = { signature, slot: grouping.slot(), placements: [] };
    join.parts.push(part);
  }
  part.placements.push(placement);
  placement.slot = part.slot;
}

function name({ parts }: FieldsJoin): void {
  const names = new Names();
  for (const { placements } of parts) for (const placement of placements) placement.wire = names.of(placement);
}
