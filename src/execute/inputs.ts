/** Writes what a step sends for an object: its key, and what its fields require. */
import { toBytes } from "../base/bytes.ts";
import type { FieldError } from "../base/errors.ts";
import { JsonValue } from "../base/json/json-value.ts";
import { NameMap } from "../base/json/name-map.ts";
import { Output, PACKED_NULL } from "../base/json/output.ts";
import { ABSENT, INTEGER, NULL, STRING, type Tape } from "../base/json/tape.ts";
import { own } from "../base/records.ts";
import { ErrorValue, invalidValue, lossBy, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import { arePartial, type Input, type KeyScalar, type ValueNames } from "../plan/plan.ts";
import { namedTypeOf } from "../supergraph/type-text.ts";
import { KEY_CONVERSIONS } from "./key-conversions.ts";
import { type Leaf, leafOf } from "./leaves.ts";
import { byTypename, prepareRenamedTypes, readAll, typenameOf } from "./links.ts";
import { type Entity, isEntity, isList, itemsOf, overridesOf } from "./values.ts";

export class InputWriter {
  readonly out = new Output();
  /** Counts the leaves that were not null, which tells a null key from a key that holds a null. */
  leaves = 0;
  /** The nearest object that sets a context, from the subject upward. */
  ancestor: Ancestor | undefined = undefined;

  /** Writes the input, or `null` in its place. Gives why, if it could not be written. */
  write(input: WriteInput, subject: ReplyValue): Loss | undefined {
    const start = this.out.length;
    const loss = input(subject, this);
    if (loss === undefined) return undefined;
    this.out.length = start;
    this.out.packed(PACKED_NULL);
    return loss;
  }
}

/** An object that sets contexts, and the next above it that does. */
export interface Ancestor {
  readonly object: Entity;
  readonly contexts: ReadonlyMap<string, WriteInput>;
  readonly above: Ancestor | undefined;
}

/** Null, or the error that lost a value which is needed. It is made anew for each reading. */
export type Loss = ErrorValue | null;

/** After a loss, what it has written means nothing. */
export type WriteInput = (subject: ReplyValue, writer: InputWriter) => Loss | undefined;

const BACKSLASH = 0x5c;

export function prepareInput(input: Input): WriteInput {
  switch (input.kind) {
    case "constant": {
      const json = toBytes(input.json);
      return json === "null" ? () => null : (_, { out }) => void out.raw(json);
    }
    case "context":
      return context(input.id);
    case "renamed":
      return renamedValues(prepareInput(input.value), input.names);
    case "itself":
      return inLists(leaf(input.type, input.as, input.location), input.required, input.location);
    case "field": {
      const { reads, required, below } = input;
      const location = reads[0]?.location ?? "";
      const innermost = below
        ? object(prepareInput(below), location)
        : leaf(namedTypeOf(input.type), input.as, location);
      const value = inLists(innermost, required, location);
      const anyField: WriteInput = (subject, writer) =>
        isEntity(subject) ? value(readAll(subject, reads, true), writer) : null;
      const [only] = reads;
      const isOwnLeaf = only?.slots.length === 0 && !arePartial(reads) && !below && !input.as && required.length === 0;
      return isOwnLeaf ? ownLeaf(only.wire, namedTypeOf(input.type), anyField) : anyField;
    }
    case "byType": {
      const types = new NameMap(Object.entries(input.types).map(([name, one]) => [name, prepareInput(one)]));
      const renamed = prepareRenamedTypes(input.renamed);
      return (subject, writer) => {
        const name = isEntity(subject) ? typenameOf(subject, input.typename, renamed) : undefined;
        const write = byTypename(types, name);
        return write ? write(subject, writer) : unusual(name ?? undefined, input.location);
      };
    }
    case "object": {
      const members = input.members.map(({ name, required, value }, index) => ({
        head: `${index === 0 ? "" : ","}"${name}":`,
        required,
        value: prepareInput(value),
      }));
      return (subject, writer) => {
        let loss: Loss | undefined;
        writer.out.byte(0x7b);
        for (const { head, required, value } of members) {
          writer.out.raw(head);
          const lost = writer.write(value, subject);
          if (lost || (lost === null && required)) loss = joined(loss, lost);
        }
        writer.out.byte(0x7d);
        return loss;
      };
    }
    case "first": {
      const options = input.options.map((option) => ({ value: prepareInput(option), fixed: isFixed(option) }));
      return (subject, writer) => {
        const start = writer.out.length;
        for (const { value, fixed } of options) {
          const before = writer.leaves;
          const loss = value(subject, writer);
          if (loss || (loss === undefined && (fixed || writer.leaves > before))) return loss;
          writer.out.length = start;
        }
        return null;
      };
    }
  }
}

/** Whether it reads nothing from the object, and holds no null: a constant, or the object's own type. */
export function isFixed(input: Input): boolean {
  if (input.kind === "constant") return input.json !== "null";
  return input.kind === "object" && input.members.every(({ value }) => isFixed(value));
}

/** The errors that the contexts of these objects have in place of a value. */
export function errorsOfContexts(ancestors: readonly Ancestor[]): Set<FieldError> {
  const errors = new Set<FieldError>();
  const writer = ancestors.length > 0 ? new InputWriter() : undefined;
  for (const { object, contexts } of ancestors) {
    for (const value of contexts.values())
      for (const { error, borrowed } of writer?.write(value, object)?.attached ?? []) if (!borrowed) errors.add(error);
  }
  return errors;
}

function context(id: string): WriteInput {
  return (subject, writer) => {
    for (let { ancestor } = writer; ancestor; ancestor = ancestor.above) {
      const { object, contexts } = ancestor;
      const isSubject = isEntity(subject) && subject.tape === object.tape && subject.at === object.at;
      const value = isSubject ? undefined : contexts.get(id);
      if (value) return value(object, writer);
    }
    throw new Error(`The plan has no ancestor that sets the context ${id}.`);
  };
}

/** All the strings that `value` writes are values of one enum. */
function renamedValues(value: WriteInput, names: ValueNames): WriteInput {
  return (subject, writer) => {
    const { out } = writer;
    const start = out.length;
    const loss = value(subject, writer);
    if (loss !== undefined) return loss;
    const json = out.bytes.toString("latin1", start, out.length);
    out.length = start;
    out.raw(json.replace(/"(\w+)"/g, (_, name: string) => `"${own(names, name) ?? name}"`));
    return undefined;
  };
}

function leaf(type: string, as: KeyScalar | undefined, location: string): WriteInput {
  const write = leafOf(type);
  const convert = as && KEY_CONVERSIONS[as];
  return (given, writer) => {
    const value = unwrap(given);
    if (!(value instanceof JsonValue)) return unusual(value, location);
    const { tape, at } = value;
    const fits = convert ? convert(tape, at, writer.out) : writeLeaf(write, type === "ID", tape, at, writer);
    if (fits && convert) writer.leaves++;
    return fits ? undefined : unusual(value, location);
  };
}

/** Most keys are a leaf of the object itself, which is copied with no object made for it. `otherwise` says what is wrong. */
function ownLeaf(wire: string, type: string, otherwise: WriteInput): WriteInput {
  const write = leafOf(type);
  const isId = type === "ID";
  return (subject, writer) => {
    if (!isEntity(subject) || overridesOf(subject.tape, subject.at)) return otherwise(subject, writer);
    const { tape } = subject;
    const at = tape.find(subject.at, wire);
    const fits = at !== ABSENT && tape.kind(at) !== NULL && writeLeaf(write, isId, tape, at, writer);
    return fits ? undefined : otherwise(subject, writer);
  };
}

function writeLeaf(write: Leaf, isId: boolean, tape: Tape, at: number, writer: InputWriter): boolean {
  const { out } = writer;
  const kind = tape.kind(at);
  const start = out.length;
  if (!write(tape, at, out)) return false;
  writer.leaves++;
  if (kind === STRING && hasEscape(tape, at)) {
    // Locations differ in what they escape, and equal keys must have equal bytes.
    out.length = start;
    out.raw(JSON.stringify(tape.text(at)));
  } else if (kind !== STRING && isId) {
    // An ID that came as a number goes on as one, since the resolver may take a custom scalar that is one.
    out.length = start;
    out.raw(kind === INTEGER ? tape.token(at) : String(Number(tape.token(at))));
  }
  return true;
}

function hasEscape(tape: Tape, at: number): boolean {
  const { bytes } = tape;
  for (let index = tape.start(at), end = tape.end(at); index < end; index++)
    if (bytes[index] === BACKSLASH) return true;
  return false;
}

function object(members: WriteInput, location: string): WriteInput {
  return (given, writer) => {
    const value = unwrap(given);
    return isEntity(value) ? members(value, writer) : unusual(value, location);
  };
}

const inLists = (innermost: WriteInput, required: readonly boolean[], location: string): WriteInput =>
  required.reduceRight((item, strict) => list(item, strict, location), innermost);

function list(item: WriteInput, strict: boolean, location: string): WriteInput {
  return (given, writer) => {
    const value = unwrap(given);
    if (!isList(value)) return unusual(value, location);
    let loss: Loss | undefined;
    writer.out.byte(0x5b);
    for (const [index, one] of itemsOf(value).entries()) {
      if (index > 0) writer.out.byte(0x2c);
      const lost = writer.write(item, one);
      if (lost || (lost === null && strict)) loss = joined(loss, lost);
    }
    writer.out.byte(0x5d);
    // An empty list is a value too.
    if (loss === undefined) writer.leaves++;
    return loss;
  };
}

/** Keeps every error of a value, so that each is reported at the field that needed it. */
function joined(earlier: Loss | undefined, loss: Loss): Loss {
  if (!earlier || !loss) return earlier ?? loss;
  for (const one of loss.attached) earlier.attached.push(one);
  return earlier;
}

/** The field may be hidden from the client, so it goes unnamed. */
function unusual(value: ReplyValue, location: string): Loss {
  if (value === null) return null;
  return value instanceof ErrorValue ? value.asCause() : lossBy(invalidValue(location, "a field that a join needs"));
}
