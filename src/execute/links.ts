/** Finds a field where the plan says that it lies: on an object itself, or on an entity that is linked to it. */

import { JsonValue } from "../base/json/json-value.ts";
import { NameMap } from "../base/json/name-map.ts";
import { scanJson } from "../base/json/scan.ts";
import { STRING } from "../base/json/tape.ts";
import { ErrorValue, invalidValue, lossBy, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import { arePartial, type ByType, type Call, partialSlot, type Read, type Reads } from "../plan/plan.ts";
import type { LinkedValue } from "./entities.ts";
import { firstFound } from "./first-found.ts";
import {
  attachValue,
  type Entity,
  emptyObject,
  isEntity,
  isList,
  itemsOf,
  linkedAt,
  listOf,
  memberOf,
} from "./values.ts";

/** What a step gave for an object, as a link's value. */
export function entityOf(value: ReplyValue, location: string): LinkedValue {
  return value === null || isEntity(value) || value instanceof ErrorValue
    ? value
    : lossBy(invalidValue(location, "an object"));
}

/** The same, for a step that gives no object. The shaper checks a leaf. */
export function listOrLeafOf(value: ReplyValue, gives: NonNullable<Call["gives"]>, location: string): LinkedValue {
  if (value === null || value instanceof ErrorValue) return value;
  return value && (gives === "leaf" || isList(value)) ? value : lossBy(invalidValue(location, `a ${gives}`));
}

/** What is linked at the end of the slots, or the first thing on the way that is no object. Undefined where nothing was sent. */
export function follow(object: Entity, slots: readonly string[]): LinkedValue | undefined {
  let linked: LinkedValue | undefined = object;
  for (const slot of slots) {
    const holder: ReplyValue = unwrap(linked);
    if (!isEntity(holder)) break;
    linked = linkedAt(holder, slot);
  }
  return linked;
}

/** With `causes`, a lost field that has no error of its own comes with those that lost it. */
export function read(object: Entity, { slots, wire }: Read, causes: boolean): ReplyValue {
  const holder = unwrap(follow(object, slots));
  if (holder instanceof ErrorValue) return causes ? holder.lossOf(wire) : holder.below(wire, true);
  return isEntity(holder) ? memberOf(holder, wire) : null;
}

export function readAll(object: Entity, reads: Reads, causes: boolean): ReplyValue {
  if (reads[0]?.alternative === undefined) return readPartials(object, reads, causes);
  const locations = new Set(reads.flatMap(({ alternative }) => alternative ?? []));
  const valueAt = (location: string): ReplyValue =>
    readPartials(
      object,
      reads.filter(({ alternative }) => alternative === location),
      causes,
    );
  return firstFound(Array.from(locations, (location) => ({ location, value: valueAt(location) })));
}

function readPartials(object: Entity, reads: Reads, causes: boolean): ReplyValue {
  const first = reads[0];
  if (!first) return null;
  if (!arePartial(reads)) return read(object, first, causes);
  return zip(
    reads.map((one) => read(object, one, causes)),
    reads,
  );
}

/** Links partial results by position. One that failed costs only its own part. */
function zip(partials: readonly ReplyValue[], reads: Reads): ReplyValue {
  const values = partials.map(unwrap);
  const lead = values.find((value) => isList(value) || isEntity(value));
  const isLostNamespace = reads[0]?.namespace && values.every((value) => value instanceof ErrorValue && value.perField);
  if (values[0] === null || (lead === undefined && !isLostNamespace)) return lossOfAll(values) ?? values[0];

  const locationOf = (partial: number): string => reads[partial]?.location ?? "";
  if (!isList(lead)) {
    const object = emptyObject();
    for (const [partial, value] of values.entries())
      attachValue(object, [partialSlot(partial)], entityOf(value, locationOf(partial)));
    return object;
  }
  const lists = values.map((value) => (isList(value) ? itemsOf(value) : undefined));
  const leading = lists.find(Boolean) ?? [];
  const itemOf = (value: ReplyValue, partial: number, index: number): ReplyValue => {
    if (value instanceof ErrorValue) return value.lossOf(index);
    if (value === null) return null;
    const items = lists[partial];
    return items?.length === leading.length
      ? items[index]
      : lossBy(invalidValue(locationOf(partial), "a list that it shares"));
  };
  return listOf(
    leading.map((_, index) =>
      zip(
        values.map((value, partial) => itemOf(value, partial, index)),
        reads,
      ),
    ),
  );
}

function lossOfAll(values: readonly ReplyValue[]): ErrorValue | undefined {
  const failed = values.filter((value) => value instanceof ErrorValue);
  if (failed.length === 0) return undefined;
  const attached = values.flatMap((value, partial) =>
    value instanceof ErrorValue ? value.attached.map((one) => ({ ...one, partial })) : [],
  );
  return new ErrorValue(
    attached,
    failed.every(({ perField }) => perField),
  );
}

/** For each path to a `__typename`: what stands in for each name that its location has of its own. */
export type RenamedTypes = readonly NameMap<ReplyValue>[] | undefined;

export function prepareRenamedTypes(renamed: ByType<unknown>["renamed"]): RenamedTypes {
  return renamed?.map(
    (names) => new NameMap(Object.entries(names).map(([own, name]) => [own, scanJson(Buffer.from(`"${name}"`))])),
  );
}

/** The object's `__typename` as the plan's types are keyed, or the error that lost it. */
export function typenameOf(object: Entity, typename: ByType<unknown>["typename"], renamed: RenamedTypes): ReplyValue {
  let found: ReplyValue;
  let path = 0;
  for (const slots of typename) {
    const holder = unwrap(follow(object, slots));
    const name = isEntity(holder) ? memberOf(holder, "__typename") : (holder ?? null);
    if (name instanceof JsonValue && name.kind === STRING) return renamed?.[path]?.get(name.tape, name.at) ?? name;
    path++;
    found ??= name;
  }
  return found;
}

export function byTypename<Value>(types: NameMap<Value> | undefined, name: ReplyValue): Value | undefined {
  return name instanceof JsonValue ? types?.get(name.tape, name.at) : undefined;
}
