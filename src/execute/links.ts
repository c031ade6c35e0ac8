/** Replies are linked, never merged: a step's result hangs on its object under a slot, and the plan says which. */
import { arePartial, type ByType, partialSlot, type Read, type Reads } from "../plan/plan.ts";
import { ErrorValue, invalidValue, lossBy, unwrap } from "./error-values.ts";

/** An object of a location's reply, with its slots. */
export type Entity = Record<string, unknown>;

/** The result for one distinct input, shared by all objects that had that input. */
export class Link {
  /** Null is a null merge. */
  value: Entity | ErrorValue | null;
  shared = false;
  /** Where the shaper has already written fields of it: see `Output.remember`. */
  written: number[] | undefined = undefined;

  constructor(value: Entity | ErrorValue | null) {
    this.value = value;
  }
}

export function isEntity(value: unknown): value is Entity {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ErrorValue);
}

/** What a step gave for an object, as a link's value. */
export function entityOf(value: unknown, location: string): Link["value"] {
  return value === null || isEntity(value) || value instanceof ErrorValue
    ? value
    : lossBy(invalidValue(location, "an object"));
}

/** The link at the end of the slots, or the first that has no object. Undefined where nothing was sent. */
export function follow(object: Entity, slots: readonly string[]): Link | undefined {
  let holder: unknown = object;
  let link: Link | undefined;
  for (const slot of slots) {
    if (link) holder = unwrap(link.value);
    if (link && !isEntity(holder)) break;
    // The first holder is the object, and each later one was just checked.
    const next = (holder as Entity)[slot];
    if (!(next instanceof Link)) return undefined;
    link = next;
  }
  return link;
}

/** With `causes`, a lost field that has no error of its own comes with those that lost it. */
export function read(object: Entity, { slots, wire }: Read, causes: boolean): unknown {
  if (slots.length === 0) return object[wire];
  const holder = unwrap(follow(object, slots)?.value);
  if (holder instanceof ErrorValue) return causes ? holder.lossOf(wire) : holder.below(wire, true);
  return isEntity(holder) ? holder[wire] : null;
}

export function readAll(object: Entity, reads: Reads, causes: boolean): unknown {
  const [first] = reads;
  if (!first) return null;
  return !arePartial(reads)
    ? read(object, first, causes)
    : zip(
        reads.map((one) => read(object, one, causes)),
        reads,
      );
}

/** Links partial results by position. One that failed costs only its own part. */
function zip(partials: readonly unknown[], reads: Reads): unknown {
  const values = partials.map(unwrap);
  const lead = values.find((value) => Array.isArray(value) || isEntity(value));
  const isLostNamespace = reads[0]?.namespace && values.every((value) => value instanceof ErrorValue && value.perField);
  if (values[0] === null || (lead === undefined && !isLostNamespace)) {
    const errorValues = values.filter((value) => value instanceof ErrorValue);
    return errorValues.length > 0
      ? new ErrorValue(
          values.flatMap((value, partial) =>
            value instanceof ErrorValue ? value.attached.map((one) => ({ ...one, partial })) : [],
          ),
          errorValues.every(({ perField }) => perField),
        )
      : values[0];
  }
  const locationOf = (partial: number): string => reads[partial]?.location ?? "";
  if (!Array.isArray(lead)) {
    return Object.fromEntries(
      values.map((value, partial) => [partialSlot(partial), new Link(entityOf(value, locationOf(partial)))]),
    );
  }
  const itemOf = (value: unknown, partial: number, index: number): unknown => {
    if (value instanceof ErrorValue) return value.lossOf(index);
    if (value === null) return null;
    return Array.isArray(value) && value.length === lead.length
      ? value[index]
      : lossBy(invalidValue(locationOf(partial), "a list that it shares"));
  };
  return lead.map((_, index) =>
    zip(
      values.map((value, partial) => itemOf(value, partial, index)),
      reads,
    ),
  );
}

/** The object's `__typename` as a location gave it, or the error value that lost it. */
export function typenameOf(object: Entity, typename: ByType<unknown>["typename"]): unknown {
  let found: unknown;
  for (const slots of typename) {
    const holder = slots.length === 0 ? object : unwrap(follow(object, slots)?.value);
    const name = isEntity(holder) ? holder.__typename : (holder ?? null);
    if (typeof name === "string") return name;
    found ??= name;
  }
  return found;
}
