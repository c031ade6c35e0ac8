/** Judges replies. */
import { isDeepStrictEqual } from "node:util";
import type { Call } from "./workloads.ts";

/** Replies that were found right though their text differs, as the order of a peer's fields may. */
const accepted = new WeakMap<Call, string>();

export function isRight(call: Call, body: string): boolean {
  if (body === call.expected || body === accepted.get(call)) return true;
  // autocannon spoils a character that the network split, so such a reply is judged by its ASCII.
  if (body.includes("\ufffd")) {
    const known = ascii(accepted.get(call) ?? call.expected);
    return ascii(body) === known || isDeepStrictEqual(parse(ascii(body)), parse(known));
  }
  if (!isDeepStrictEqual(parse(body), parse(call.expected))) return false;
  accepted.set(call, body);
  return true;
}

/** Whether the reply has errors with codes, and its data is the right data with some parts null. */
export function isHonestlyPartial(call: Call, body: string): boolean {
  const { data, errors } = Object(parse(ascii(body)));
  const isError = (error: unknown): boolean => Boolean(Object(error).message && Object(error).extensions?.code);
  if (!Array.isArray(errors) || errors.length === 0 || !errors.every(isError)) return false;
  return isPartOf(data, Object(parse(ascii(call.expected))).data);
}

function isPartOf(part: unknown, whole: unknown): boolean {
  if (part === null || part === whole) return true;
  if (typeof part !== "object" || typeof whole !== "object" || whole === null) return false;
  const values = Object.values(whole);
  const hasSameKeys = isDeepStrictEqual(Object.keys(part), Object.keys(whole));
  return hasSameKeys && Object.values(part).every((value, index) => isPartOf(value, values[index]));
}

function ascii(text: string): string {
  return text.replace(/[^\0-\x7f]+/g, "");
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
