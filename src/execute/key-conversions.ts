/** Writes a key as the scalar that its resolver takes, where its field is of another. */
import { DECIMAL, EXPONENT, INTEGER, STRING, type Tape } from "../base/json/tape.ts";
import type { KeyScalar } from "../plan/plan.ts";
import type { Leaf } from "./leaves.ts";

const DIGITS = /^-?\d+$/;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** A string's text, or a number's digits. Some languages write 7 as 7.0. */
function textOf(tape: Tape, at: number): string | undefined {
  const kind = tape.kind(at);
  if (kind === STRING) return tape.text(at);
  if (kind === INTEGER) return tape.token(at);
  if (kind !== DECIMAL && kind !== EXPONENT) return undefined;
  const number = Number(tape.token(at));
  return Number.isSafeInteger(number) ? String(number) : tape.token(at);
}

/** `convert` gives JSON, or nothing for a text that is no value of the scalar. */
function converting(convert: (text: string) => string | undefined): Leaf {
  return (tape, at, out) => {
    const text = textOf(tape, at);
    const json = text === undefined ? undefined : convert(text);
    if (json !== undefined) out.raw(json);
    return json !== undefined;
  };
}

const toText = converting((text) => JSON.stringify(text));

export const KEY_CONVERSIONS: Readonly<Record<KeyScalar, Leaf>> = {
  Int: converting((text) =>
    DIGITS.test(text) && (Number(text) | 0) === Number(text) ? String(Number(text)) : undefined,
  ),
  Float: converting((text) => (NUMBER.test(text) && Number.isFinite(Number(text)) ? text : undefined)),
  String: toText,
  ID: toText,
};
