/**
 * The shaper. One pass by the client's shape writes the reply: the fields in the client's order, each leaf checked
 * against its type and copied as it came, nulls bubbled, and errors given the client's paths.
 *
 * Each `write…` returns false where a null has to bubble to its caller.
 */
import { type FieldError, fieldError } from "../base/errors.ts";
import { JsonValue } from "../base/json/json-value.ts";
import { OutOfRoom, Output, PACKED_NULL, packed } from "../base/json/output.ts";
import { ABSENT, LIST, NULL, OBJECT, RECORD, STRING, type Tape } from "../base/json/tape.ts";
import { type ErrorPath, ErrorValue, invalidValue, type ReplyValue } from "../contracts/reply-value.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import { Errors, fieldOnWire } from "./errors.ts";
import { byTypename, follow, readAll, typenameOf } from "./links.ts";
import {
  ABSTRACT,
  CONCRETE,
  DENIED,
  FIXED,
  type FieldGroup,
  type FieldNode,
  ITEMS,
  type ObjectNode,
  TEXT,
  type ValueNode,
} from "./nodes.ts";
import { type Entity, isEntity, type Link, overridesOf } from "./values.ts";

/** All that the locations have given for one operation. */
export interface Fetched {
  readonly root: Entity;
  readonly locationErrors: readonly FieldError[];
  /** In bytes. */
  readonly size: number;
}

// Replies are written in one go, so one output serves them all.
const out = new Output();
/** Changes whenever bytes are taken back, which outdates what links remember. */
let epoch = 0;

const DATA = packed('{"data":');
const ROOT: ErrorPath = [];

/**
 * A few small replies of shared entities can stand for one of any size, so `room` bounds its bytes. Gives undefined for
 * one that needs more.
 */
export function shapeReply(
  shape: ObjectNode,
  { root, locationErrors, size }: Fetched,
  room: number,
): Result | undefined {
  const errors = new Errors(locationErrors);
  try {
    begin(room);
    // As a rule a reply is about as large as what it is made from.
    out.reserve(Math.min(Math.ceil(1.25 * size), room));
    out.packed(DATA);
    writeOrNull(shape, root, errors);
    const errorCount = errors.write(out, ROOT, true);
    out.byte(0x7d);
    return resultOf(out.take(), errorCount);
  } catch (error) {
    return giveUp(error);
  }
}

/** A reply with the errors that `shapeReply` would give, and no data. */
export function shapeErrors(shape: ObjectNode, { root, locationErrors }: Fetched, room: number): Result | undefined {
  const errors = new Errors(locationErrors);
  return writeWithin(room, () => {
    writeOrNull(shape, root, errors);
    rewind(0);
    const errorCount = errors.write(out, ROOT, true);
    out.raw(errorCount > 0 ? "}" : ',"errors":[]}');
    // No member comes before, so the brace takes the comma's place.
    out.bytes[0] = 0x7b;
    return errorCount;
  });
}

/** For a result that is put together from calls of `writeOrNull`. `write` gives its number of errors. */
export function writeWithin(room: number, write: (out: Output) => number): Result | undefined {
  try {
    begin(room);
    const errorCount = write(out);
    return resultOf(out.take(), errorCount);
  } catch (error) {
    return giveUp(error);
  }
}

/** Whether a null bubbles all the way up. */
export function isNullified(shape: ObjectNode, root: Entity, room: number): boolean {
  const data = writeWithin(room, () => {
    writeOrNull(shape, root, new Errors([]));
    return 0;
  });
  return data?.body[0] !== 0x7b;
}

function giveUp(error: unknown): undefined {
  // This lets go of a buffer that has grown large.
  out.length = 0;
  out.takeText();
  if (!(error instanceof OutOfRoom)) throw error;
}

function begin(room: number): void {
  epoch = (epoch + 1) & 0x3fffffff;
  out.length = 0;
  out.room = room;
}

/** Bytes that are taken back still count toward the room, since they took as long to write. */
function rewind(length: number): void {
  if (length === out.length) return;
  if (out.length > out.room) throw new OutOfRoom();
  epoch = (epoch + 1) & 0x3fffffff;
  out.room -= out.length - length;
  out.length = length;
}

/** Notes that the field group with this id, of this link's entity, is the bytes from `start` on. */
function remember(link: Link, id: number, start: number): void {
  if (link.written?.[0] === epoch) link.written.push(id, start, out.length);
  else link.written = [epoch, id, start, out.length];
}

/** Writes those bytes again, if they are still there. */
function repeat({ written }: Link, id: number): boolean {
  if (written?.[0] !== epoch) return false;
  for (let index = 1; index < written.length; index += 3) {
    if (written[index] !== id) continue;
    out.repeat(written[index + 1] ?? 0, written[index + 2] ?? 0);
    return true;
  }
  return false;
}

/** Writes the JSON of one object, or of the null that bubbled to it. */
export function writeOrNull(shape: ObjectNode, object: Entity, errors: Errors): void {
  const start = out.length;
  if (writeObject(shape, object, errors)) return;
  rewind(start);
  out.packed(PACKED_NULL);
}

function writeObject(node: ObjectNode, object: Entity, errors: Errors): boolean {
  const { groups } = node;
  const { nullDepth } = errors;
  const from = errors.placed.length;
  if (node.deferred.length > 0) errors.addFragments(node, object);
  if (groups.length === 0) out.byte(0x7b);
  let whole = true;
  for (const group of groups) {
    if (group.slots.length === 0 ? writeFields(group, object, errors) : writeLinked(node, group, object, errors))
      continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (whole) out.byte(0x7d);
  else errors.bubblesOutOf(nullDepth, from);
  return whole;
}

function writeLinked(node: ObjectNode, group: FieldGroup, object: Entity, errors: Errors): boolean {
  const link = follow(object, group.slots);
  const result = link ? link.value : null;
  if (!link || result === null) return writeFields(group, null, errors);
  if (result instanceof ErrorValue) return writeFailed(node, object, group, result, errors);
  if (!link.shared) return writeFields(group, result, errors);
  if (repeat(link, group.id)) return true;
  const start = out.length;
  const before = errors.placed.length;
  const whole = writeFields(group, result, errors);
  // An error has to be reported at each place, and a null that has bubbled past may have hidden one.
  if (whole && errors.placed.length === before && errors.nullDepth === 0) remember(link, group.id, start);
  return whole;
}

/** An error goes to the field that its path leads to. One that leads to none of the client's stays at the object. */
function writeFailed(
  node: ObjectNode,
  object: Entity,
  group: FieldGroup,
  errorValue: ErrorValue,
  errors: Errors,
): boolean {
  // The parts of a step share one result, each under a slot of its own.
  const holds = (slots: readonly string[]): boolean => follow(object, slots)?.value === errorValue;
  const isSelected = (key: unknown): boolean => fieldOnWire(node, key, holds) !== undefined;
  for (const { error, rest } of errors.visit(errorValue.attached))
    if (rest.length === 0 ? !errorValue.perField : !isSelected(rest[0])) errors.add(error);
  return writeFields(group, isEntity(errorValue.value) ? errorValue.value : errorValue, errors);
}

function writeFields({ fields }: FieldGroup, holder: Entity | ErrorValue | null, errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  const object = holder instanceof JsonValue ? holder : undefined;
  const overrides = object && overridesOf(object);
  /** Where the next field is likely to be. */
  let expected = object ? object.at + RECORD : 0;
  let whole = true;
  for (const field of fields) {
    const before = placed.length;
    let written: boolean;
    out.packed(field.head);
    if (object && field.reads === undefined && !overrides?.has(field.wire)) {
      const { tape } = object;
      const at = tape.find(object.at, field.wire, expected);
      if (at !== ABSENT) expected = tape.next(at);
      written = at === ABSENT ? write(field.value, undefined, errors) : writeAt(field.value, tape, at, errors);
    } else written = write(field.value, valueIn(holder, field), errors);
    if (placed.length !== before) errors.under(field.key, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (!whole) errors.bubblesOutOf(nullDepth, from);
  return whole;
}

/** A field that is not simply a member of its object. */
function valueIn(holder: Entity | ErrorValue | null, { wire, reads }: FieldNode): ReplyValue {
  if (holder === null) return null;
  if (holder instanceof ErrorValue) return holder.below(wire, holder.perField);
  return reads === undefined ? overridesOf(holder)?.get(wire) : readAll(holder, reads, false);
}

function writeList(item: ValueNode, list: JsonValue, errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  const { tape } = list;
  const overrides = overridesOf(list);
  let whole = true;
  out.byte(0x5b);
  for (let at = list.at + RECORD, index = 0; at < tape.end(list.at); at = tape.next(at), index++) {
    const before = placed.length;
    if (index > 0) out.byte(0x2c);
    const written = overrides?.has(index) ? write(item, overrides.get(index), errors) : writeAt(item, tape, at, errors);
    if (placed.length !== before) errors.under(index, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (whole) out.byte(0x5d);
  else errors.bubblesOutOf(nullDepth, from);
  return whole;
}

/** A value of a tape. Leaves, which are most values, are written from there with no object made for them. */
function writeAt(node: ValueNode, tape: Tape, at: number, errors: Errors): boolean {
  const kind = tape.kind(at);
  const start = out.length;
  if (kind === STRING && node.kind === TEXT) {
    out.range(tape.view, tape.start(at), tape.end(at));
    return true;
  }
  if (kind === NULL) return write(node, null, errors);
  if (node.leaf) {
    if (node.leaf(tape, at, out)) return true;
  } else if (kind === LIST && node.kind === ITEMS && node.item) {
    return writeList(node.item, new JsonValue(tape, at), errors) || writeNull(node, start);
  } else if (kind === OBJECT && node.kind === CONCRETE && node.object) {
    return writeObject(node.object, new JsonValue(tape, at), errors) || writeNull(node, start);
  } else if (kind === OBJECT && node.kind === ABSTRACT) return writeAbstract(node, new JsonValue(tape, at), errors);
  return write(node, undefined, errors);
}

function writeAbstract(node: ValueNode, value: Entity, errors: Errors): boolean {
  const start = out.length;
  const name = typenameOf(value, node.typename);
  const object = byTypename(node.types, name);
  if (object) return writeObject(object, value, errors) || writeNull(node, start);
  // The type may be one that this client must not know of, so it goes unnamed.
  if (!(name instanceof ErrorValue)) return write(node, undefined, errors);
  errors.addAttached(name.attached, node, (slots) => node.typename.some((own) => own.join() === slots.join()));
  return writeNull(node, start);
}

/** Any value. Undefined stands for one that is missing or does not fit its type. */
function write(node: ValueNode, value: ReplyValue, errors: Errors): boolean {
  if (node.kind === FIXED) return true;
  if (node.kind === DENIED)
    errors.add(fieldError(`This client may not read ${node.coordinate}.`, "UNAUTHORIZED_FIELD_OR_TYPE"));
  else if (value instanceof JsonValue) return writeAt(node, value.tape, value.at, errors);
  else if (value instanceof ErrorValue) {
    errors.addAttached(value.attached, node);
    if (value.value) return write(node, value.value, errors);
  } else if (value === undefined) errors.add(invalidValue(node.location, node.coordinate));
  else if (node.required)
    errors.add(fieldError(`Cannot return null for non-nullable field ${node.coordinate}.`, "NON_NULL_VIOLATION"));
  return writeNull(node, out.length);
}

function writeNull({ required }: ValueNode, start: number): boolean {
  if (required) return false;
  rewind(start);
  out.packed(PACKED_NULL);
  return true;
}
