/**
 * Reads the lists and objects of replies, with what the router has added to them. A reply's bytes never change, so an
 * addition is kept beside its tape:
 *
 * - An **override** replaces a member or an item, with an error or with the target of a relation.
 * - A **link** attaches a later step's entity to an object, under a slot. Replies are linked, never merged.
 */
import { JsonValue } from "../base/json/json-value.ts";
import { ABSENT, LIST, NULL, OBJECT, RECORD, Tape } from "../base/json/tape.ts";
import type { ErrorValue, ReplyValue } from "../contracts/reply-value.ts";

/** A value that is an object. */
export type Entity = JsonValue;

/** The entity for one distinct input, shared by all objects that had that input. */
export class Link {
  /** Null where the location knows no such entity. */
  value: Entity | ErrorValue | null;
  shared = false;
  /** Where the shaper has already written fields of it. */
  written: number[] | undefined = undefined;

  constructor(value: Entity | ErrorValue | null) {
    this.value = value;
  }
}

export type Overrides = Map<string | number, ReplyValue>;

class Annotations {
  /** By the index of the list or object. */
  overrides: Map<number, Overrides> | undefined = undefined;
  /** Three entries for each link: its slot, itself, and the place of the same object's link before it. 0 is none. */
  readonly links: (string | Link | number)[] = [0];
}

const NO_BYTES = Buffer.alloc(0);

// Only this file sets a tape's annotations.
const annotationsOf = (tape: Tape): Annotations | undefined => tape.annotations as Annotations | undefined;

function annotate(tape: Tape): Annotations {
  const annotations = annotationsOf(tape) ?? new Annotations();
  tape.annotations = annotations;
  return annotations;
}

export function isEntity(value: ReplyValue): value is Entity & { readonly kind: typeof OBJECT } {
  return value instanceof JsonValue && value.kind === OBJECT;
}

export function isList(value: ReplyValue): value is JsonValue & { readonly kind: typeof LIST } {
  return value instanceof JsonValue && value.kind === LIST;
}

export function valueAt(tape: Tape, at: number): ReplyValue {
  if (at === ABSENT) return undefined;
  return tape.kind(at) === NULL ? null : new JsonValue(tape, at);
}

export function overridesOf({ tape, at }: JsonValue): Overrides | undefined {
  return annotationsOf(tape)?.overrides?.get(at);
}

export function override({ tape, at }: JsonValue, key: string | number, value: ReplyValue): void {
  const annotations = annotate(tape);
  annotations.overrides ??= new Map();
  annotations.overrides.set(at, (annotations.overrides.get(at) ?? new Map()).set(key, value));
}

export function memberOf(object: Entity, name: string): ReplyValue {
  const overrides = overridesOf(object);
  return overrides?.has(name) ? overrides.get(name) : valueAt(object.tape, object.tape.find(object.at, name));
}

export function itemsOf(list: JsonValue): ReplyValue[] {
  const { tape } = list;
  const items: ReplyValue[] = [];
  for (let at = list.at + RECORD; at < tape.end(list.at); at = tape.next(at)) items.push(valueAt(tape, at));
  for (const [index, value] of overridesOf(list) ?? []) items[Number(index)] = value;
  return items;
}

/** An object that no location gave, to attach links to. */
export function emptyObject(): Entity {
  return new JsonValue(new Tape(NO_BYTES, Int32Array.of(0, OBJECT, RECORD)), 0);
}

/** A list that no location gave: nulls, each with an override. */
export function listOf(items: readonly ReplyValue[]): JsonValue {
  const cells = new Int32Array(RECORD * (items.length + 1));
  cells.set([0, LIST, cells.length]);
  const list = new JsonValue(new Tape(NO_BYTES, cells), 0);
  for (const [index, item] of items.entries()) override(list, index, item);
  return list;
}

/** An object's record has a free number, which holds the place of its latest link. */
export function attach({ tape, at }: Entity, slot: string, link: Link): void {
  const { links } = annotate(tape);
  const place = links.length;
  links.push(slot, link, tape.start(at));
  tape.cells[at + 1] = (place << 3) | OBJECT;
}

export function linkAt({ tape, at }: Entity, slot: string): Link | undefined {
  const links = annotationsOf(tape)?.links;
  // `attach` has put these kinds at these places.
  for (let place = tape.start(at); links && place > 0; place = links[place + 2] as number)
    if (links[place] === slot) return links[place + 1] as Link;
  return undefined;
}

/** In the order that they were attached. */
export function linksOf({ tape, at }: Entity): Link[] {
  const links = annotationsOf(tape)?.links;
  const found: Link[] = [];
  // As in `linkAt`.
  for (let place = tape.start(at); links && place > 0; place = links[place + 2] as number)
    found.push(links[place + 1] as Link);
  return found.reverse();
}
