/**
 * Reads the lists and objects of replies, with what the router has added to them. A reply's bytes never change, so an
 * addition is kept beside its tape:
 *
 * - An **override** replaces a member or an item, with an error or with the target of a relation.
 * - A **link** attaches a later step's entity to an object, under a slot. Replies are linked, never merged.
 */
import { IntList } from "../base/int-list.ts";
import { JsonValue } from "../base/json/json-value.ts";
import { ABSENT, LIST, NULL, OBJECT, RECORD, Tape } from "../base/json/tape.ts";
import type { ReplyValue } from "../contracts/reply-value.ts";
import { Entities, type LinkedValue } from "./entities.ts";

/** A value that is an object. */
export type Entity = JsonValue;

export type Overrides = Map<string | number, ReplyValue>;

/** Links that were attached one after another, and differ only in their rows. */
interface Target {
  readonly slots: readonly string[];
  readonly entities: Entities;
}

/** A link is known by its number, from 1. It has three cells: its target, its row, and the same object's link before it. */
const LINK = 3;
export const NO_LINK = 0;

class Annotations {
  /** By the index of the list or object. */
  overrides: Map<number, Overrides> | undefined = undefined;
  readonly targets: Target[] = [];
  readonly links = new IntList();

  targetOf(link: number): Target {
    // `attach` has added it.
    return this.targets[this.links.at(LINK * link - 3)] as Target;
  }

  rowOf(link: number): number {
    return this.links.at(LINK * link - 2);
  }

  before(link: number): number {
    return this.links.at(LINK * link - 1);
  }

  /** The link that the object of this tape has under a slot, or `NO_LINK`. */
  linkAt(tape: Tape, object: number, slot: string): number {
    for (let link = tape.start(object); link !== NO_LINK; link = this.before(link))
      for (const own of this.targetOf(link).slots) if (own === slot) return link;
    return NO_LINK;
  }
}

const NO_BYTES = Buffer.alloc(0);

// Only this file sets a tape's annotations.
export const annotationsOf = (tape: Tape): Annotations | undefined => tape.annotations as Annotations | undefined;

function annotate(tape: Tape): Annotations {
  tape.annotations ??= new Annotations();
  return tape.annotations as Annotations;
}

export function isEntity(value: ReplyValue): value is Entity & { readonly kind: typeof OBJECT } {
  return value instanceof JsonValue && value.kind === OBJECT;
}

export function isList(value: ReplyValue): value is JsonValue & { readonly kind: typeof LIST } {
  return value instanceof JsonValue && value.kind === LIST;
}

function valueAt(tape: Tape, at: number): ReplyValue {
  if (at === ABSENT) return undefined;
  return tape.kind(at) === NULL ? null : new JsonValue(tape, at);
}

export function overridesOf(tape: Tape, at: number): Overrides | undefined {
  return annotationsOf(tape)?.overrides?.get(at);
}

export function override({ tape, at }: JsonValue, key: string | number, value: ReplyValue): void {
  const annotations = annotate(tape);
  annotations.overrides ??= new Map();
  annotations.overrides.set(at, (annotations.overrides.get(at) ?? new Map()).set(key, value));
}

export function memberOf(object: Entity, name: string): ReplyValue {
  const overrides = overridesOf(object.tape, object.at);
  return overrides?.has(name) ? overrides.get(name) : valueAt(object.tape, object.tape.find(object.at, name));
}

export function itemsOf(list: JsonValue): ReplyValue[] {
  const { tape } = list;
  const items: ReplyValue[] = [];
  for (let at = list.at + RECORD; at < tape.end(list.at); at = tape.next(at)) items.push(valueAt(tape, at));
  const overrides = overridesOf(tape, list.at);
  if (overrides) for (const [index, value] of overrides) items[Number(index)] = value;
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

/** Links an object to the entity of a row. Its record has a free number, which holds its latest link. */
export function attach(tape: Tape, object: number, slots: readonly string[], entities: Entities, row: number): void {
  const { targets, links } = annotate(tape);
  const last = targets.length > 0 ? targets[targets.length - 1] : undefined;
  if (last?.slots !== slots || last.entities !== entities) targets.push({ slots, entities });
  links.push(targets.length - 1);
  links.push(row);
  links.push(tape.start(object));
  tape.cells[object + 1] = ((links.length / LINK) << 3) | OBJECT;
}

/** Links an object to a value that is its alone. */
export function attachValue({ tape, at }: Entity, slots: readonly string[], value: LinkedValue): void {
  attach(tape, at, slots, Entities.of(value), 0);
}

/** Undefined where the object has no link under this slot. */
export function linkedAt({ tape, at }: Entity, slot: string): LinkedValue | undefined {
  const annotations = annotationsOf(tape);
  const link = annotations?.linkAt(tape, at, slot);
  return link ? annotations?.targetOf(link).entities.get(annotations.rowOf(link)) : undefined;
}

/** In the order that they were attached. */
export function allLinked({ tape, at }: Entity): LinkedValue[] {
  const annotations = annotationsOf(tape);
  const found: LinkedValue[] = [];
  for (let link = tape.start(at); annotations && link !== NO_LINK; link = annotations.before(link))
    found.push(annotations.targetOf(link).entities.get(annotations.rowOf(link)));
  return found.reverse();
}
