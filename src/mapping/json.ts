/** The values that mappings work on. `undefined` is a value that is missing, which differs from null. */

import { bodyText } from "../base/body-text.ts";
import { fromBytes } from "../base/bytes.ts";
import type { JsonValue } from "../base/json/json-value.ts";
import { scanJson } from "../base/json/scan.ts";
import { INTEGER } from "../base/json/tape.ts";

export type Json = null | boolean | number | string | LongInteger | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json | undefined;
}

/** An integer that a double would round, such as a 64-bit id. It passes through a mapping with all of its digits. */
export class LongInteger {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }

  toString(): string {
    return this.digits;
  }
}

const MANY_DIGITS = /\d{16}/;

export function numberFrom(text: string): number | LongInteger {
  const number = Number(text);
  return Number.isSafeInteger(number) || !/^-?[1-9]\d*$/.test(text) ? number : new LongInteger(text);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof LongInteger);
}

/** Never what an object inherits, such as `constructor`. */
export const memberAt = (object: JsonObject, key: string): Json | undefined =>
  Object.hasOwn(object, key) ? object[key] : undefined;

export function setMember(object: JsonObject, key: string, value: Json): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gives undefined for what is no JSON, or is nested too deeply to be followed by recursion. */
export function parseJson(bytes: Buffer): Json | undefined {
  const scanned = scanJson(bytes);
  if (!scanned) return undefined;
  const text = bodyText(bytes);
  return MANY_DIGITS.test(text) ? fromTape(scanned) : JSON.parse(text);
}

/** For JSON that the router has written itself, and so need not check. */
export function parseOwnJson(text: string): Json | undefined {
  return MANY_DIGITS.test(text) ? parseJson(Buffer.from(text)) : JSON.parse(text);
}

function fromTape(value: JsonValue): Json {
  const members = value.members();
  if (!members) {
    if (value.kind === INTEGER) return numberFrom(value.json());
    return value.items()?.map(fromTape) ?? JSON.parse(fromBytes(value.json()));
  }
  const object: JsonObject = {};
  for (const [key, member] of members) setMember(object, fromBytes(key), fromTape(member));
  return object;
}

/** What is missing is left out of an object, and is null anywhere else. */
export function writeJson(value: Json | undefined): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (value instanceof LongInteger) return value.digits;
  if (Array.isArray(value)) return `[${value.map(writeJson).join()}]`;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${writeJson(member)}`).join()}}`;
}

/** A scalar as it goes into a URL or a header. Null and missing give no text, and a list or object has none. */
export function textOf(value: Json | undefined): string | undefined {
  return Array.isArray(value) || isObject(value) ? undefined : String(value ?? "");
}

export function areEqual(a: Json | undefined, b: Json | undefined): boolean {
  if (a instanceof LongInteger && b instanceof LongInteger) return a.digits === b.digits;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => areEqual(item, b[index]));
  if (!isObject(a) || !isObject(b)) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => areEqual(a[key], memberAt(b, key)));
}

/** Objects merge deeply, and lists by index. Null wins over all, and otherwise the later value. Neither is changed. */
export function merged(earlier: Json | undefined, later: Json): Json {
  if (earlier === null) return null;
  if (Array.isArray(earlier) && Array.isArray(later))
    return [...later.map((item, index) => merged(earlier[index], item)), ...earlier.slice(later.length)];
  if (!isObject(earlier) || !isObject(later)) return later;
  const both = { ...earlier };
  for (const [key, value] of Object.entries(later))
    if (value !== undefined) setMember(both, key, merged(memberAt(earlier, key), value));
  return both;
}
