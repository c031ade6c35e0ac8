/** Cuts an entity's JSON out of a reply, and finds the errors that lie in it. */
import type { FieldError } from "../../base/errors.ts";
import { JsonValue } from "../../base/json/json-value.ts";
import { Output } from "../../base/json/output.ts";
import { LIST, RECORD, type Tape } from "../../base/json/tape.ts";
import { ErrorValue, type ReplyValue } from "../../contracts/reply-value.ts";
import { annotationsOf, type Entity, isEntity, isList, memberOf, overridesOf } from "../../execute/values.ts";
import { type ByteRange, rangeOfAll } from "./entries.ts";
import type { LookupGroup } from "./lookups.ts";

const NULL = rangeOfAll(Buffer.from("null"));
const [OPEN_BRACE, CLOSE_BRACE, CLOSE_BRACKET] = [0x7b, 0x7d, 0x5d];
const out = new Output();

/** Undefined for what is no entity, or has an error anywhere. Those errors are added to `found`. */
export function entityJson(
  value: ReplyValue,
  { step, rows }: LookupGroup,
  found: Set<FieldError>,
): ByteRange | undefined {
  const wires = step.step.call ? undefined : rows.parts.flatMap((part) => part.wires);
  // The root object also holds what the fetch's other steps asked for.
  if (wires?.length && isEntity(value)) return rootJson(value, wires, found);
  if (!isClean(value, found)) return undefined;
  if (value === null) return NULL;
  if (value instanceof JsonValue && (isList(value) || step.step.call?.gives === "leaf")) return copyOf(value);
  return isEntity(value) ? (bytesOf(value) ?? copyOf(value)) : undefined;
}

function rootJson(root: Entity, wires: readonly string[], found: Set<FieldError>): ByteRange | undefined {
  const members = wires.map((wire) => memberOf(root, wire));
  if (members.filter((member) => member === undefined || !isClean(member, found)).length > 0) return undefined;
  for (const [index, member] of members.entries()) {
    out.raw(`${index === 0 ? "{" : ","}"${wires[index]}":`);
    if (member instanceof JsonValue) out.value(member.tape, member.at);
    else out.raw("null");
  }
  out.raw("}");
  return rangeOfAll(out.take());
}

function isClean(value: ReplyValue, found: Set<FieldError>): boolean {
  if (value instanceof ErrorValue) {
    for (const { error } of value.attached) found.add(error);
    isClean(value.value, found);
    return false;
  }
  if (!value || !annotationsOf(value.tape)?.overrides) return true;
  const { tape } = value;
  let hasNone = true;
  for (let at = value.at; at < tape.next(value.at); at += RECORD) {
    for (const override of overridesOf(tape, at)?.values() ?? []) {
      hasNone = false;
      if (override instanceof ErrorValue) for (const { error } of override.attached) found.add(error);
    }
  }
  return hasNone;
}

/**
 * A tape does not say where an object starts and ends, but its first key and its last leaf are close to that. This saves
 * copying it token by token. Undefined for one that ends in an empty list or object.
 */
function bytesOf({ tape, at }: Entity): ByteRange | undefined {
  const { bytes } = tape;
  let last = at;
  let open = 0;
  for (; tape.kind(last) >= LIST; open++) {
    if (tape.end(last) === last + RECORD) return undefined;
    last = lastChildOf(tape, last);
  }
  let start = tape.keyStart(at + RECORD) - 1;
  while (bytes[start] !== OPEN_BRACE) start--;
  let end = tape.end(last);
  for (; open > 0; end++) if (bytes[end] === CLOSE_BRACE || bytes[end] === CLOSE_BRACKET) open--;
  return { source: tape, start, end };
}

function lastChildOf(tape: Tape, parent: number): number {
  let child = parent + RECORD;
  while (tape.next(child) < tape.end(parent)) child = tape.next(child);
  return child;
}

function copyOf({ tape, at }: JsonValue): ByteRange {
  out.value(tape, at);
  return rangeOfAll(out.take());
}
