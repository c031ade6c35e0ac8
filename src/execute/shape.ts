/**
 * The shaper. One pass by the client's shape writes the reply: the fields in the client's order, each leaf checked
 * against its type and copied as it came, nulls bubbled, and errors given the client's paths.
 *
 * Each `write…` returns false where a null has to bubble to its caller.
 */
import { fieldError } from "../base/errors.ts";
import { JsonValue } from "../base/json/json-value.ts";
import { OutOfRoom, Output, PACKED_NULL, packed } from "../base/json/output.ts";
import { ABSENT, LIST, NULL, OBJECT, RECORD, STRING, type Tape } from "../base/json/tape.ts";
import { type ErrorPath, ErrorValue, invalidValue, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import type { LinkedValue } from "./entities.ts";
import { Errors, fieldOnWire, type RaisedErrors } from "./errors.ts";
import { byTypename, follow, readAll, typenameOf } from "./links.ts";
import {
  ABSTRACT,
  CONCRETE,
  DENIED,
  FIXED,
  type FieldGroup,
  ITEMS,
  type ObjectNode,
  TEXT,
  type ValueNode,
} from "./nodes.ts";
import { annotationsOf, type Entity, isEntity, linkedAt, NO_LINK, overridesOf } from "./values.ts";

/** All that the locations have given for one operation. */
export interface Fetched extends RaisedErrors {
  readonly root: Entity;
  /** In bytes. */
  readonly size: number;
}

// Replies are written in one go, so one output serves them all.
const out = new Output();
/** Changes whenever bytes are taken back, which outdates what links remember. */
let epoch = 0;

/** Fewer bytes than this are written again sooner than they are remembered. */
const WORTH_REMEMBERING = 48;

const DATA = packed('{"data":');
const ROOT: ErrorPath = [];

/**
 * A few small replies of shared entities can stand for one of any size, so `room` bounds its bytes. Gives undefined for
 * one that needs more.
 */
export function shapeReply(shape: ObjectNode, fetched: Fetched, room: number): Result | undefined {
  const errors = new Errors(fetched);
  try {
    begin(room);
    // As a rule a reply is about as large as what it is made from.
    out.reserve(Math.min(Math.ceil(1.25 * fetched.size), room));
    out.packed(DATA);
    writeOrNull(shape, fetched.root, errors);
    const errorCount = errors.write(out, ROOT, true);
    out.byte(0x7d);
    return resultOf(out.take(), errorCount);
  } catch (error) {
    return giveUp(error);
  }
}

/** A reply with the errors that `shapeReply` would give, and no data. */
export function shapeErrors(shape: ObjectNode, fetched: Fetched, room: number): Result | undefined {
  const errors = new Errors(fetched);
  return writeWithin(room, () => {
    writeOrNull(shape, fetched.root, errors);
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
    writeOrNull(shape, root, new Errors({ locationErrors: [] }));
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

/** Writes the JSON of one object, or of the null that bubbled to it. */
export function writeOrNull(shape: ObjectNode, object: Entity, errors: Errors): void {
  const start = out.length;
  if (writeObject(shape, object.tape, object.at, errors)) return;
  rewind(start);
  out.packed(PACKED_NULL);
}

function writeObject(node: ObjectNode, tape: Tape, object: number, errors: Errors): boolean {
  const { groups } = node;
  const { nullDepth } = errors;
  const from = errors.placed.length;
  if (node.deferred.length > 0) errors.addFragments(node, new JsonValue(tape, object));
  if (groups.length === 0) out.byte(0x7b);
  let whole = true;
  for (const group of groups) {
    const isOwn = group.slots.length === 0;
    if (isOwn ? writeFields(group, tape, object, errors) : writeLinked(node, group, tape, object, errors)) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (whole) out.byte(0x7d);
  else errors.bubblesOutOf(nullDepth, from);
  return whole;
}

/** Follows the group's slots while each leads to a plain entity, which makes no object. */
function writeLinked(node: ObjectNode, group: FieldGroup, tape: Tape, object: number, errors: Errors): boolean {
  const { slots } = group;
  let holderTape: Tape | undefined = tape;
  for (let depth = 0, holder = object; ; ) {
    const annotations = annotationsOf(holderTape);
    const link = annotations ? annotations.linkAt(holderTape, holder, slots[depth] ?? "") : NO_LINK;
    if (!annotations || link === NO_LINK) break;
    const { entities } = annotations.targetOf(link);
    const row = annotations.rowOf(link);
    holderTape = entities.tape;
    holder = entities.placeOf(row);
    if (!holderTape || holder === ABSENT) break;
    if (++depth < slots.length) continue;
    if (!entities.isShared(row)) return writeFields(group, holderTape, holder, errors);
    if (entities.repeat(row, epoch, group.id, out)) return true;
    const start = out.length;
    const before = errors.placed.length;
    const whole = writeFields(group, holderTape, holder, errors);
    // An error has to be reported at each place, and a null that has bubbled past may have hidden one.
    const isClean = whole && errors.placed.length === before && errors.nullDepth === 0;
    if (isClean && out.length - start >= WORTH_REMEMBERING) entities.remember(row, epoch, group.id, start, out);
    return whole;
  }
  const entity = new JsonValue(tape, object);
  const linked = follow(entity, slots) ?? null;
  return linked instanceof ErrorValue
    ? writeFailed(node, entity, group, linked, errors)
    : writeFieldsOf(group, linked, errors);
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
  const holds = (slots: readonly string[]): boolean => follow(object, slots) === errorValue;
  const isSelected = (key: unknown): boolean => fieldOnWire(node, key, holds) !== undefined;
  for (const { error, rest } of errors.visit(errorValue.attached))
    if (rest.length === 0 ? !errorValue.perField : !isSelected(rest[0])) errors.add(error);
  return writeFieldsOf(group, isEntity(errorValue.value) ? errorValue.value : errorValue, errors);
}

function writeFieldsOf(group: FieldGroup, holder: LinkedValue, errors: Errors): boolean {
  if (holder instanceof JsonValue) return writeFields(group, holder.tape, holder.at, errors);
  const { placed, nullDepth } = errors;
  const from = placed.length;
  let whole = true;
  for (const { head, key, wire, value } of group.fields) {
    const before = placed.length;
    out.packed(head);
    const written = write(value, holder ? holder.below(wire, holder.perField) : null, errors);
    errors.under(key, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (!whole) errors.bubblesOutOf(nullDepth, from);
  return whole;
}

function writeFields({ fields }: FieldGroup, tape: Tape, object: number, errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  const overrides = overridesOf(tape, object);
  const end = tape.end(object);
  /** Where the next field is likely to be. */
  let expected = object + RECORD;
  let whole = true;
  for (const field of fields) {
    const { reads, wire, value } = field;
    const before = placed.length;
    let written: boolean;
    out.packed(field.head);
    if (reads) written = write(value, readAll(new JsonValue(tape, object), reads, false), errors);
    else if (overrides?.has(wire)) written = write(value, overrides.get(wire), errors);
    else {
      const at = expected < end && field.name.isKeyOf(tape, expected) ? expected : tape.find(object, wire, expected);
      if (at !== ABSENT) expected = tape.next(at);
      written = at === ABSENT ? write(value, undefined, errors) : writeAt(value, tape, at, errors);
    }
    if (placed.length !== before) errors.under(field.key, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (!whole) errors.bubblesOutOf(nullDepth, from);
  return whole;
}

function writeList(item: ValueNode, tape: Tape, list: number, errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  const overrides = overridesOf(tape, list);
  let whole = true;
  out.byte(0x5b);
  for (let at = list + RECORD, index = 0; at < tape.end(list); at = tape.next(at), index++) {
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

/** A value of a tape, which is written from there with no object made for it. */
function writeAt(node: ValueNode, tape: Tape, at: number, errors: Errors): boolean {
  const kind = tape.kind(at);
  const start = out.length;
  if (kind === STRING && node.kind === TEXT) {
    out.range(tape, tape.start(at), tape.end(at));
    return true;
  }
  if (kind === NULL) return write(node, null, errors);
  if (node.leaf) {
    if (node.leaf(tape, at, out)) return true;
  } else if (kind === LIST && node.kind === ITEMS && node.item) {
    return writeList(node.item, tape, at, errors) || writeNull(node, start);
  } else if (kind === OBJECT && node.kind === CONCRETE && node.object) {
    return writeObject(node.object, tape, at, errors) || writeNull(node, start);
  } else if (kind === OBJECT && node.kind === ABSTRACT) return writeAbstract(node, new JsonValue(tape, at), errors);
  else if (kind === OBJECT && node.alternatives) return writeAlternative(node, new JsonValue(tape, at), errors);
  return write(node, undefined, errors);
}

/** The first object whose type its location has not omitted. The errors within the others do not count. */
function writeAlternative(node: ValueNode, holder: Entity, errors: Errors): boolean {
  const found = (node.alternatives ?? []).flatMap(({ location, node: own }) => {
    const value = linkedAt(holder, location);
    return value ? { own, value } : [];
  });
  const winner = found.find(({ own, value }) => found.length === 1 || hasKnownType(own, value)) ?? found[0];
  for (const loser of found) {
    if (loser === winner) continue;
    const start = out.length;
    errors.overrule(() => write(loser.own, loser.value, errors));
    rewind(start);
  }
  return write(winner?.own ?? node, winner?.value, errors);
}

function hasKnownType({ kind, types, typename, renamedTypes }: ValueNode, value: LinkedValue): boolean {
  const object = unwrap(value);
  if (kind !== ABSTRACT || !isEntity(object)) return true;
  return byTypename(types, typenameOf(object, typename, renamedTypes)) !== undefined;
}

function writeAbstract(node: ValueNode, value: Entity, errors: Errors): boolean {
  const start = out.length;
  const name = typenameOf(value, node.typename, node.renamedTypes);
  const object = byTypename(node.types, name);
  if (object) return writeObject(object, value.tape, value.at, errors) || writeNull(node, start);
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
