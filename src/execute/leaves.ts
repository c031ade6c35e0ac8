/** What counts as a value of each kind of leaf, in a location's reply and in a client's variables. */
import { NameMap } from "../base/json/name-map.ts";
import type { Output } from "../base/json/output.ts";
import { BOOLEAN, DECIMAL, EXPONENT, INTEGER, STRING, type Tape } from "../base/json/tape.ts";
import type { ValueNames } from "../plan/plan.ts";

/** Writes a value that is not null, or tells that it does not fit. */
export type Leaf = (tape: Tape, at: number, out: Output) => boolean;

/** Any integer that is this short fits in 32 bits, and any number that is this short is finite. */
const SHORT_INT = 9;
const SHORT_FLOAT = 308;

function copy(tape: Tape, at: number, out: Output): true {
  out.range(tape, tape.start(at), tape.end(at));
  return true;
}

const sizeOf = (tape: Tape, at: number): number => tape.end(at) - tape.start(at);

/** NaN for what is no number. */
function numberOf(tape: Tape, at: number): number {
  const kind = tape.kind(at);
  return kind >= INTEGER && kind <= EXPONENT ? Number(tape.token(at)) : Number.NaN;
}

const string: Leaf = (tape, at, out) => tape.kind(at) === STRING && copy(tape, at, out);

const boolean: Leaf = (tape, at, out) => tape.kind(at) === BOOLEAN && copy(tape, at, out);

const int: Leaf = (tape, at, out) => {
  if (tape.kind(at) === INTEGER && sizeOf(tape, at) <= SHORT_INT) return copy(tape, at, out);
  // Some languages write 7 as 7.0.
  const number = numberOf(tape, at);
  if ((number | 0) !== number) return false;
  out.raw(String(number));
  return true;
};

const float: Leaf = (tape, at, out) => {
  const kind = tape.kind(at);
  const isShort = (kind === INTEGER || kind === DECIMAL) && sizeOf(tape, at) <= SHORT_FLOAT;
  return (isShort || Number.isFinite(numberOf(tape, at))) && copy(tape, at, out);
};

/** An integer becomes a string, with all of its digits. */
const id: Leaf = (tape, at, out) => {
  if (tape.kind(at) === STRING) return copy(tape, at, out);
  const isInteger = tape.kind(at) === INTEGER;
  if (!isInteger && !Number.isSafeInteger(numberOf(tape, at))) return false;
  out.raw(`"${isInteger ? tape.token(at) : numberOf(tape, at)}"`);
  return true;
};

/** Its values pass untouched: digits, escapes and the order of keys. */
const customScalar: Leaf = (tape, at, out) => {
  out.value(tape, at);
  return true;
};

const BUILT_IN = new Map<string, Leaf>([
  ["String", string],
  ["Boolean", boolean],
  ["Int", int],
  ["Float", float],
  ["ID", id],
]);

/** A type that is given values is an enum. */
export function leafOf(type: string, values?: readonly string[]): Leaf {
  if (!values) return BUILT_IN.get(type) ?? customScalar;
  const known = new NameMap(values.map((value) => [value, true]));
  return (tape, at, out) => known.get(tape, at) === true && copy(tape, at, out);
}

/** An enum of these values, some of which the location gives under other names. */
export function renamedEnum(values: readonly string[], renamed: ValueNames): Leaf {
  // The location may use a value's new name for another value, which it has omitted.
  const changed = new Set(Object.values(renamed));
  const kept = values.filter((value) => !changed.has(value));
  const given = new Map([...kept.map((value) => [value, value] as const), ...Object.entries(renamed)]);
  const visible = new Set(values);
  const known = new NameMap([...given].filter(([, value]) => visible.has(value)));
  return (tape, at, out) => {
    const value = known.get(tape, at);
    if (value) out.raw(`"${value}"`);
    return value !== undefined;
  };
}
