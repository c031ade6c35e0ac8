/** Holds the JSON scanner against `JSON.parse`: both must refuse a text, or read the same value from it. */
import { isDeepStrictEqual } from "node:util";
import { fromBytes } from "../../src/base/bytes.ts";
import type { JsonValue } from "../../src/base/json/json-value.ts";
import { scanJson } from "../../src/base/json/scan.ts";

type Below = (bound: number) => number;

const WINDOW = 65_536;
const SPACES = ["", "", "", "", " ", "\n", "\r\n\t "];
const WORDS = [
  "null",
  "true",
  "false",
  "0",
  "-0",
  "7",
  "-12",
  "10.50",
  "1e5",
  "2E-7",
  "-0.1e+400",
  "12345678901234567890123",
];
const PIECES = [
  "a",
  "id",
  "some plain text ",
  "é",
  "€",
  "😀",
  "\x7f",
  "__proto__",
  "1",
  ...'\\" \\\\ \\/ \\b \\f \\n \\r \\t \\u00e9 \\u0000 \\uD83D \\ude00'.split(" "),
];
const DAMAGE = [
  ...Buffer.from('{}[]:,"\\/-+.0159eEutfn \n\t\0\x1f\x7f'),
  0x80,
  0xbf,
  0xc0,
  0xc3,
  0xe2,
  0xed,
  0xef,
  0xf0,
  0xf4,
  0xff,
];

/** Says "taken" or "refused" where both agree, and otherwise what differs. */
export function tryScanner(seed: number): string {
  const bytes = textOf(randomOf(seed));
  const difference = differenceOn(bytes);
  if (difference) return `Seed ${seed}: ${difference}`;
  return scanJson(bytes) ? "taken" : "refused";
}

export function differenceOn(bytes: Buffer): string | undefined {
  const scanned = scanJson(bytes);
  let expected: unknown;
  try {
    // Like the scanner, this skips a byte order mark and replaces what is no UTF-8.
    expected = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return scanned && "the scanner takes what JSON.parse refuses";
  }
  if (!scanned) return "the scanner refuses what JSON.parse takes";
  if (!isDeepStrictEqual(read(scanned), expected)) return "its records lead to another value";
  const copy = scanned.json();
  if (/[\r\n]/.test(copy) || !isDeepStrictEqual(JSON.parse(fromBytes(copy)), expected))
    return "its copy is another value";
  return undefined;
}

function read(value: JsonValue): unknown {
  const members = value.members();
  if (members) return Object.fromEntries(Array.from(members, ([name, member]) => [fromBytes(name), read(member)]));
  const text = value.text();
  if (text !== undefined) return fromBytes(text);
  return value.items()?.map(read) ?? value.boolean() ?? JSON.parse(value.json());
}

function textOf(below: Below): Buffer {
  let bytes = Buffer.from(jsonOf(below, below(5)));
  for (let edits = Math.max(0, below(5) - 1); edits > 0; edits--) {
    const at = below(bytes.length + 1);
    const added = below(3) === 0 ? [] : [below(8) === 0 ? below(256) : pick(below, DAMAGE)];
    bytes = Buffer.concat([
      bytes.subarray(0, at),
      Buffer.from(added),
      bytes.subarray(below(20) === 0 ? bytes.length : at + below(2)),
    ]);
  }
  if (below(8) > 0) return below(50) === 0 ? Buffer.concat([Buffer.from("\ufeff"), bytes]) : bytes;
  // So that one of the scanner's windows ends within it.
  const length = (1 + below(2)) * WINDOW - below(bytes.length + 2);
  const before = below(2) === 0 ? `{"a":["${"x".repeat(length - 9)}",` : `{"a":[${" ".repeat(length - 6)}`;
  return Buffer.concat([Buffer.from(before), bytes, Buffer.from("]}")]);
}

function jsonOf(below: Below, depth: number): string {
  const spaced = (token: string): string => pick(below, SPACES) + token + pick(below, SPACES);
  const some = (make: () => string): string[] => Array.from({ length: below(5) }, make);
  const string = (): string => spaced(`"${some(() => pick(below, PIECES)).join("")}"`);
  if (depth === 0 || below(4) === 0) return below(2) === 0 ? string() : spaced(pick(below, WORDS));
  if (below(2) === 0) return spaced(`[${some(() => jsonOf(below, depth - 1))}${pick(below, SPACES)}]`);
  return spaced(`{${some(() => `${string()}:${jsonOf(below, depth - 1)}`)}${pick(below, SPACES)}}`);
}

function pick<Item>(below: Below, items: readonly Item[]): Item {
  // The index is within the list.
  return items[below(items.length)] as Item;
}

/** A linear congruential generator, of which only the high bits are used. */
function randomOf(seed: number): Below {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}
