/** Turns bytes from the network into a tape, by feeding them to assembly/scanner.ts a window at a time. */
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { JsonValue } from "./json-value.ts";
import { Tape } from "./tape.ts";

interface Scanner {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly WINDOW_SIZE: { readonly value: number };
  readonly MOST_DEPTH: { readonly value: number };
  readonly RECORDS: { readonly value: number };
  readonly CLOSINGS: { readonly value: number };
  scan(length: number, base: number, isFirst: boolean, isLast: boolean): number;
  cells(): number;
  closings(): number;
}

// Node's types leave it to the browser's.
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object) => { readonly exports: Scanner };
};

const compiled = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#scanner")));
const {
  memory,
  scan,
  cells: countCells,
  closings: countClosings,
  ...layout
} = new WebAssembly.Instance(compiled).exports;
const WINDOW_SIZE = layout.WINDOW_SIZE.value;
const window = new Uint8Array(memory.buffer, 0, WINDOW_SIZE);
const records = new Int32Array(memory.buffer, layout.RECORDS.value);
const closings = new Int32Array(memory.buffer, layout.CLOSINGS.value);

/** How deeply lists and objects may nest. Code that follows a value by recursion can rely on it. */
export const MOST_DEPTH = layout.MOST_DEPTH.value;
/** Up to so many cells, a loop copies them sooner than a native call does. */
const FEW_CELLS = 96;

/**
 * Gives undefined for what is no JSON, is nested deeper than `MOST_DEPTH`, or has a number too long for a window. A byte
 * order mark is skipped, and what is no UTF-8 becomes U+FFFD. The tape refers to the bytes, which must not change.
 */
export function scanJson(given: Buffer): JsonValue | undefined {
  const bytes = isUtf8(given) ? given : Buffer.from(given.toString());
  const first = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  let cells: Int32Array | undefined;
  let count = 0;
  for (let from = first; ; ) {
    const to = Math.min(from + WINDOW_SIZE, bytes.length);
    const isLast = to === bytes.length;
    window.set(from === 0 && isLast ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from));
    const taken = scan(to - from, from, from === first, isLast);
    if (taken <= 0 && !(isLast && taken === 0)) return undefined;
    from += taken;

    const total = countCells();
    if (!cells || total > cells.length)
      cells = grown(cells, count, isLast ? total : estimate(total, from, bytes.length));
    if (total - count > FEW_CELLS) cells.set(records.subarray(0, total - count), count);
    else for (let index = count; index < total; index++) cells[index] = records[index - count] ?? 0;
    count = total;
    for (let index = 2 * countClosings() - 2; index >= 0; index -= 2)
      cells[(closings[index] ?? 0) + 2] = closings[index + 1] ?? 0;
    if (isLast) return new JsonValue(new Tape(bytes, cells), 0);
  }
}

/** Completes a sentence about bytes that `scanJson` refused. The scanner only says no, so `JSON.parse` is asked for the place. */
export function whyNotJson(bytes: Buffer): string {
  try {
    JSON.parse(new TextDecoder().decode(bytes));
    return `is nested more than ${MOST_DEPTH} deep, or has a number of more than 64 kB. Send a flatter value`;
  } catch (error) {
    return `is not valid JSON${error instanceof SyntaxError ? `: ${error.message}` : ""}`;
  }
}

/** The rest of a text is taken to be a little denser than its start. A wrong guess at least doubles the next. */
function estimate(cells: number, scanned: number, length: number): number {
  return Math.ceil(cells * Math.max(1.125 * (length / scanned), 2));
}

/** From Node's pool where it is small, and never filled with zeros, so that what stays unused costs no memory. */
function grown(cells: Int32Array | undefined, used: number, size: number): Int32Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(size * Int32Array.BYTES_PER_ELEMENT);
  const larger = new Int32Array(buffer, byteOffset, size);
  if (cells) larger.set(cells.subarray(0, used));
  return larger;
}
