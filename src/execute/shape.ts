/**
 * The shaper. One pass by the client's shape writes the reply: the fields in the client's order, each leaf checked
 * against its type, nulls bubbled, and errors given the client's paths.
 *
 * Each `write…` returns false where a null has to bubble to its caller.
 */
import { Errors, fieldOnWire, printError } from "./errors.ts";
import { Fault, misfit, ownProblem, type Problem } from "./faults.ts";
import { type Entity, follow, isEntity, readAll, typenameOf } from "./links.ts";
import {
  ABSTRACT,
  DENIED,
  FIXED,
  type FieldNode,
  LIST,
  OBJECT,
  type ObjectNode,
  STRING,
  type Stretch,
  type ValueNode,
} from "./nodes.ts";
import { literal, OutOfRoom, Output } from "./output.ts";

const out = new Output();
const NULL = literal("null");
const DATA = literal('{"data":');

/** A few small replies of shared entities can stand for one of any size, so `room` bounds its bytes. */
export function shapeReply(shape: ObjectNode, root: Entity, problems: readonly Problem[], room: number): Buffer {
  const errors = new Errors(problems);
  try {
    out.begin(room);
    out.literal(DATA);
    writeOrNull(shape, root, errors);
    const printed = errors.print();
    if (printed) out.raw(`,"errors":${printed}`);
    out.byte(0x7d);
    return out.take();
  } catch (error) {
    return Buffer.from(`{"data":null,"errors":[${printError(tooLarge(error), [])}]}`, "latin1");
  }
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

function tooLarge(error: unknown): Problem {
  if (!(error instanceof OutOfRoom)) throw error;
  return ownProblem("The reply would be larger than limits.replySize. Select less at once.", "REPLY_TOO_LARGE");
}

function writeOrNull(shape: ObjectNode, object: Entity, errors: Errors): void {
  const start = out.length;
  if (writeObject(shape, object, errors)) return;
  out.rewind(start);
  out.literal(NULL);
}

function writeObject(node: ObjectNode, object: Entity, errors: Errors): boolean {
  const { stretches } = node;
  const { doomed } = errors;
  const from = errors.placed.length;
  if (stretches.length === 0) out.byte(0x7b);
  let whole = true;
  for (const stretch of stretches) {
    if (stretch.slots.length === 0 ? writeFields(stretch, object, errors) : writeLinked(node, stretch, object, errors))
      continue;
    whole = false;
    if (errors.bubblesInto(doomed)) break;
  }
  if (whole) out.byte(0x7d);
  else errors.bubblesOutOf(doomed, from);
  return whole;
}

function writeLinked(node: ObjectNode, stretch: Stretch, object: Entity, errors: Errors): boolean {
  const link = follow(object, stretch.slots);
  const result = link ? link.value : null;
  if (!link || result === null) return writeFields(stretch, null, errors);
  if (result instanceof Fault) return writeFaulted(node, object, stretch, result, errors);
  if (!link.shared) return writeFields(stretch, result, errors);
  if (out.repeat(link, stretch.id)) return true;
  const start = out.length;
  const before = errors.placed.length;
  const whole = writeFields(stretch, result, errors);
  // An error has to be reported at each place, and what is doomed may have hidden one.
  if (whole && errors.placed.length === before && errors.doomed === 0) out.remember(link, stretch.id, start);
  return whole;
}

/** An error goes to the field that its path leads to. One that leads to none of the client's stays at the object. */
function writeFaulted(node: ObjectNode, object: Entity, stretch: Stretch, fault: Fault, errors: Errors): boolean {
  // The parts of a step share one result, each under a slot of its own.
  const holds = (slots: readonly string[]): boolean => follow(object, slots)?.value === fault;
  const isSelected = (key: unknown): boolean => fieldOnWire(node, key, holds) !== undefined;
  for (const { problem, rest } of fault.notes)
    if (rest.length === 0 ? !fault.perField : !isSelected(rest[0])) errors.add(problem);
  return writeFields(stretch, isEntity(fault.value) ? fault.value : fault, errors);
}

function writeFields({ fields }: Stretch, holder: Entity | Fault | null, errors: Errors): boolean {
  const { placed, doomed } = errors;
  const from = placed.length;
  let whole = true;
  for (const field of fields) {
    const before = placed.length;
    out.literal(field.head);
    const written = write(field.value, valueIn(holder, field), errors);
    if (placed.length !== before) errors.under(field.key, before);
    if (written) continue;
    whole = false;
    if (errors.bubblesInto(doomed)) break;
  }
  if (!whole) errors.bubblesOutOf(doomed, from);
  return whole;
}

function valueIn(holder: Entity | Fault | null, { wire, reads }: FieldNode): unknown {
  if (holder === null) return null;
  if (holder instanceof Fault) return holder.below(wire, holder.perField);
  return reads === undefined ? holder[wire] : readAll(holder, reads, false);
}

function writeList(item: ValueNode, list: readonly unknown[], errors: Errors): boolean {
  const { placed, doomed } = errors;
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
    if (errors.bubblesInto(doomed)) break;
  }
  if (whole) out.byte(0x5d);
  else errors.bubblesOutOf(doomed, from);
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
      if (!(name instanceof Fault)) return writeOther(node, undefined, errors);
      errors.addNotes(name.notes, node, (slots) => node.typename.some((own) => own.join() === slots.join()));
      return writeNull(node, start);
    }
    case FIXED:
      return true;
    case DENIED:
      errors.add(ownProblem(`This client may not read ${node.coordinate}.`, "UNAUTHORIZED_FIELD_OR_TYPE"));
      return writeNull(node, start);
  }
  return writeOther(node, value, errors);
}

/** Writes a leaf that is no string, a null, or what is left of an error. */
function writeOther(node: ValueNode, value: unknown, errors: Errors): boolean {
  if (value instanceof Fault) {
    errors.addNotes(value.notes, node);
    if (value.value !== undefined && value.value !== null) return write(node, value.value, errors);
  } else if (value !== null) {
    const json = node.leaf?.(value);
    if (json !== undefined) {
      out.raw(json);
      return true;
    }
    errors.add(misfit(node.location, node.coordinate));
  } else if (node.required) {
    errors.add(ownProblem(`Cannot return null for non-nullable field ${node.coordinate}.`, "NON_NULL_VIOLATION"));
  }
  return writeNull(node, out.length);
}

function writeNull({ required }: ValueNode, start: number): boolean {
  if (required) return false;
  out.rewind(start);
  out.literal(NULL);
  return true;
}
