import { JsonValue } from "../base/json/json-value.ts";
import { LIST, RECORD, Tape } from "../base/json/tape.ts";
import { ErrorValue, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import type { LinkedValue } from "./entities.ts";
import { override, overridesOf } from "./values.ts";

/** About what a tape takes beside its cells. */
const TAPE_BYTES = 256;

/** The same bytes and errors on a tape of their own, so that other entities can be linked to its objects. */
export function copyOf(value: LinkedValue): LinkedValue {
  if (value instanceof ErrorValue)
    return value.value ? new ErrorValue(value.attached, value.perField, copyOfJson(value.value)) : value;
  return value && copyOfJson(value);
}

function copyOfJson({ tape, at: start }: JsonValue): JsonValue {
  const copy = new Tape(tape.bytes, tape.cells.slice(start, tape.next(start)));
  const { cells } = copy;
  for (let at = 0; at < cells.length; at += RECORD) {
    const kind = copy.kind(at);
    if (kind < LIST) continue;
    cells[at + 1] = kind;
    cells[at + 2] = copy.end(at) - start;
    for (const [key, value] of overridesOf(tape, start + at) ?? [])
      override(new JsonValue(copy, at), key, value && copyOf(value));
  }
  return new JsonValue(copy, 0);
}

/** In bytes. */
export function sizeOfCopy(given: ReplyValue): number {
  const value = unwrap(given);
  if (!(value instanceof JsonValue)) return 0;
  return TAPE_BYTES + (value.tape.next(value.at) - value.at) * Int32Array.BYTES_PER_ELEMENT;
}
