/**
 * JSON whose text is never decoded.
 *
 * UTF-8 is read as Latin-1, so each character of a string stands for one byte, and is written back the same way. That
 * saves decoding, widening and encoding all text that only passes through. Such a string is `Bytes` here.
 *
 * No character of `Bytes` is above FF, but for two kinds: a lone surrogate, which is written as the escape that it
 * came as, and the mark of an exact number, which is a number that a double would change.
 */
import { isUtf8 } from "node:buffer";

/** Text in which each character is one byte of UTF-8. For ASCII it equals the text. */
export type Bytes = string;

const EXACT = "\ue000";
const NOT_ASCII = /[^\0-\x7f]/;
const WIDE_RUN = /[^\0-\x7f\p{Surrogate}]+/gu;
const BYTE_RUN = /[\x80-\xff]+/g;
const ESCAPES = /\\\\|(?:\\u(?!00[0-7])[\da-fA-F]{4})+/g;
// Spelled out, since V8 then skips ahead by the pattern's length, which is ten times as fast as with `{16}`.
const MANY_DIGITS = new RegExp("\\d".repeat(16));
const LONG_DECIMAL = new RegExp("[\\d.]".repeat(16));
const LONG_INTEGER = /[:,[\s-]\d{16}/;
const LONG_EXPONENT = /\d[eE][+\d-]\d\d/;
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const MARKED_NUMBER = /\{"\ue000":"([^"]+)"\}/g;

export function toBytes(text: string): Bytes {
  return NOT_ASCII.test(text) ? text.replace(WIDE_RUN, (run) => Buffer.from(run).toString("latin1")) : text;
}

export function fromBytes(bytes: Bytes): string {
  return bytes.replace(BYTE_RUN, (run) => Buffer.from(run, "latin1").toString());
}

/**
 * Parses UTF-8 JSON into values whose strings are `Bytes`. Throws a SyntaxError.
 * A large integer, which may be an ID, is kept as its digits: see `exactDigits`. With `exact`, so is any other number
 * that a double would change.
 */
export function parseJson(utf8: Buffer, exact: boolean): unknown {
  const valid = isUtf8(utf8) ? utf8 : Buffer.from(utf8.toString());
  const hasByteOrderMark = valid[0] === 0xef && valid[1] === 0xbb && valid[2] === 0xbf;
  let text = valid.toString("latin1", hasByteOrderMark ? 3 : 0);
  if (text.includes("\\u")) text = text.replace(ESCAPES, escapesToBytes);
  return JSON.parse(
    (exact ? mayChange(text) : MANY_DIGITS.test(text) && LONG_INTEGER.test(text)) ? markExactNumbers(text) : text,
  );
}

/** The JSON of a value that `parseJson` gave. */
export function printJson(value: unknown): Bytes {
  const json = JSON.stringify(value) ?? "null";
  return typeof value === "object" && json.includes(EXACT) ? json.replace(MARKED_NUMBER, "$1") : json;
}

/** The digits of an exact number, or undefined for any other value. */
export function exactDigits(value: unknown): string | undefined {
  return typeof value === "object" && value !== null && EXACT in value ? String(value[EXACT]) : undefined;
}

/** Whether the value is a JSON object. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(EXACT in value);
}

/** A member of a JSON object, but never one that it inherits, such as `constructor`. */
export const own = <T>(record: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

function escapesToBytes(escapes: string): Bytes {
  // Stringifying again leaves only lone surrogates escaped.
  return escapes === "\\\\" ? escapes : toBytes(JSON.stringify(JSON.parse(`"${escapes}"`)).slice(1, -1));
}

const mayChange = (text: Bytes): boolean => LONG_DECIMAL.test(text) || LONG_EXPONENT.test(text);

function markExactNumbers(text: Bytes): Bytes {
  let inString = false;
  return text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') inString = !inString;
    return inString || !mayChange(token) || isKept(token) ? token : `{"${EXACT}":"${token}"}`;
  });
}

/** Whether a double prints as these digits, and is no integer beyond those that it tells apart. */
function isKept(digits: string): boolean {
  const number = Number(digits);
  return String(number) === digits && (Number.isSafeInteger(number) || !Number.isInteger(number));
}
