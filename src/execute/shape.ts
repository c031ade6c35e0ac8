/**
 * The shaper. One pass by the client's shape writes the reply: the fields in the client's order, each leaf checked
 * against its type, nulls bubbled, and errors given the client's paths.
 *
 * Each `write…` returns false where a null has to bubble to its caller.
 */

import { type FieldError, fieldError } from "../base/errors.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import { ErrorValue, invalidValue } from "./error-values.ts";
import { Errors, fieldOnWire, printError } from "./errors.ts";
import { type Entity, follow, isEntity, readAll, typenameOf } from "./links.ts";
import {
  ABSTRACT,
  DENIED,
  FIXED,
  type FieldGroup,
  type FieldNode,
  LIST,
  OBJECT,
  type ObjectNode,
  STRING,
  type ValueNode,
} from "./nodes.ts";
import { literal, OutOfRoom, Output } from "./output.ts";

const out = new Output();
const NULL = literal("null");
const DATA = literal('{"data":');

/** A few small replies of shared entities can stand for one of any size, so `room` bounds its bytes. */
export function shapeReply(
  shape: ObjectNode,
  root: Entity,
  locationErrors: readonly FieldError[],
  room: number,
): Result {
  const errors = new Errors(locationErrors);
  try {
    out.begin(room);
    out.literal(DATA);
    writeOrNull(shape, root, errors);
    const printed = errors.print();
    if (printed.length > 0) out.raw(`,"errors":[${printed.join()}]`);
    out.byte(0x7d);
    return resultOf(out.take(), printed.length);
  } catch (error) {
    return resultOf(Buffer.from(`{"data":null,"errors":[${printError(tooLarge(error), [])}]}`, "latin1"), 1);
  }
}

/** A reply with the errors that `shapeReply` would give, and no data. */
export function shapeErrors(
  shape: ObjectNode,
  root: Entity,
  locationErrors: readonly FieldError[],
  room: number,
): Result {
  const errors = new Errors(locationErrors);
  shapeData(shape, root, errors, room);
  const printed = errors.print();
  return resultOf(Buffer.from(`{"errors":[${printed.join()}]}`, "latin1"), printed.length);
}

/** Just the JSON of one object, or of the null that bubbled to it. */
export function shapeData(shape: ObjectNode, object: Entity, errors: Errors, room: number): Buffer {
  try {
    out.begin(room);
    writeOrNull(shape, object, errors);
    return out.take();
  } catch (error) {
    errors.replaceAll(tooLarge(error));
    return Buffer.from("null");
  }
}

/** Whether a null bubbles all the way up. */
export function isNullified(shape: ObjectNode, root: Entity, room: number): boolean {
  return shapeData(shape, root, new Errors([]), room)[0] !== 0x7b;
}

function tooLarge(error: unknown): FieldError {
  if (!(error instanceof OutOfRoom)) throw error;
  return fieldError("The reply would be larger than limits.replySize. Select less at once.", "REPLY_TOO_LARGE");
}

function writeOrNull(shape: ObjectNode, object: Entity, errors: Errors): void {
  const start = out.length;
  if (writeObject(shape, object, errors)) return;
  out.rewind(start);
  out.literal(NULL);
}

function writeObject(node: ObjectNode, object: Entity, errors: Errors): boolean {
  const { groups } = node;
  const { nullDepth } = errors;
  const from = errors.placed.length;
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
  if (result instanceof ErrorValue) return writeFaulted(node, object, group, result, errors);
  if (!link.shared) return writeFields(group, result, errors);
  if (out.repeat(link, group.id)) return true;
  const start = out.length;
  const before = errors.placed.length;
  const whole = writeFields(group, result, errors);
  // An error has to be reported at each place, and a null that has bubbled past may have hidden one.
  if (whole && errors.placed.length === before && errors.nullDepth === 0) out.remember(link, group.id, start);
  return whole;
}

/** An error goes to the field that its path leads to. One that leads to none of the client's stays at the object. */
function writeFaulted(
  node: ObjectNode,
  object: Entity,
  group: FieldGroup,
  errorValue: ErrorValue,
  errors: Errors,
): boolean {
  // The parts of a step share one result, each under a slot of its own.
  const holds = (slots: readonly string[]): boolean => follow(object, slots)?.value === errorValue;
  const isSelected = (key: unknown): boolean => fieldOnWire(node, key, holds) !== undefined;
  for (const { error, rest } of errorValue.attached)
    if (rest.length === 0 ? !errorValue.perField : !isSelected(rest[0])) errors.add(error);
  return writeFields(group, isEntity(errorValue.value) ? errorValue.value : errorValue, errors);
}

function writeFields({ fields }: FieldGroup, holder: Entity | ErrorValue | null, errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  let whole = true;
  for (const field of fields) {
    const before = placed.length;
    out.literal(field.head);
    const written = write(field.value, valueIn(holder, field), errors);
    if (placed.length !== before) errors.under(field.key, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (!whole) errors.bubblesOutOf(nullDepth, from);
  return whole;
}

function valueIn(holder: Entity | ErrorValue | null, { wire, reads }: FieldNode): unknown {
  if (holder === null) return null;
  if (holder instanceof ErrorValue) return holder.below(wire, holder.perField);
  return reads === undefined ? holder[wire] : readAll(holder, reads, false);
}

function writeList(item: ValueNode, list: readonly unknown[], errors: Errors): boolean {
  const { placed, nullDepth } = errors;
  const from = placed.length;
  let whole = true;
  out.byte(0x5b);
  for (let index = 0; index < list.length; index++) {
    const before = placed.length;
    if (index > 0) out.byte(0x2c);
    const written = write(item, list[index], errors);
    if (placed.length !== before) errors.under(index, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(nullDepth)) break;
  }
  if (whole) out.byte(0x5d);
  else errors.bubblesOutOf(nullDepth, from);
  return whole;
}

function write(node: ValueNode, value: unknown, errors: Errors): boolean {
  const start = out.length;
  switch (node.kind) {
    case STRING:
      if (typeof value !== "string") break;
      out.string(value);
      return true;
    case OBJECT:
      if (!node.object || !isEntity(value)) break;
      return writeObject(node.object, value, errors) || writeNull(node, start);
    case LIST:
      if (!node.item || !Array.isArray(value)) break;
      return writeList(node.item, value, errors) || writeNull(node, start);
    case ABSTRACT: {
      if (!isEntity(value)) break;
      const name = typenameOf(value, node.typename);
      const object = node.types?.get(name);
      if (object) return writeObject(object, value, errors) || writeNull(node, start);
      // The type may be one that this client must not know of, so it goes unnamed.
      if (!(name instanceof ErrorValue)) return writeOther(node, undefined, errors);
      errors.addAttached(name.attached, node, (slots) => node.typename.some((own) => own.join() === slots.join()));
      return writeNull(node, start);
    }
    case FIXED:
      return true;
    case DENIED:
      errors.add(fieldError(`This client may not read ${node.coordinate}.`, "UNAUTHORIZED_FIELD_OR_TYPE"));
      return writeNull(node, start);
  }
  return writeOther(node, value, errors);
}

/** Writes a leaf that is no string, a null, or what is left of an error. */
function writeOther(node: ValueNode, value: unknown, errors: Errors): boolean {
  if (value instanceof ErrorValue) {
    errors.addAttached(value.attached, node);
    if (value.value !== undefined && value.value !== null) return write(node, value.value, errors);
  } else if (value !== null) {
    const json = node.leaf?.(value);
    if (json !== undefined) {
      out.raw(json);
      return true;
    }
    errors.add(invalidValue(node.location, node.coordinate));
  } else if (node.required) {
    errors.add(fieldError(`Cannot return null for non-nullable field ${node.coordinate}.`, "NON_NULL_VIOLATION"));
  }
  return writeNull(node, out.length);
}

function writeNull({ required }: ValueNode, start: number): boolean {
  if (required) return false;
  out.rewind(start);
  out.literal(NULL);
  return true;
}
