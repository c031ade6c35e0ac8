import { hash } from "node:crypto";

/** V8 hashes a string of 16 kB or more by its length alone, so a Set of such strings takes time with their square. */
const LONGEST = 4096;

/** Stands for the text as a key of a Map or Set. */
export function shortKey(text: string): string {
  return text.length <= LONGEST ? text : hash("sha256", text, "base64");
}
