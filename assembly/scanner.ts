/**
 * Checks JSON against its grammar, and writes a record for each value. This is AssemblyScript, which `npm run build`
 * compiles to WebAssembly. src/base/json/scan.ts drives it, and src/base/json/tape.ts describes the records.
 *
 * The text comes through a window of fixed size, so the memory never grows, however long the text is. Between two
 * windows the state is kept in the globals below.
 */

export const WINDOW_SIZE: i32 = 65536;
export const MOST_DEPTH: i32 = 1024;

// The memory. The window starts at 0, and is followed by room for a zero and for reads of 16 bytes.
const STACK: i32 = WINDOW_SIZE + 64;
/** Pairs of a list or object that began in an earlier window, and the index after it. */
export const CLOSINGS: i32 = STACK + 4 * MOST_DEPTH;
/** At most one record of 12 bytes for each byte of the window. */
export const RECORDS: i32 = CLOSINGS + 8 * MOST_DEPTH;

// The kinds of value, as in tape.ts.
const NULL: i32 = 0;
const BOOLEAN: i32 = 1;
const INTEGER: i32 = 2;
const DECIMAL: i32 = 3;
const EXPONENT: i32 = 4;
const STRING: i32 = 5;
const LIST: i32 = 6;
const OBJECT: i32 = 7;

// What may come next.
const VALUE: i32 = 0;
const FIRST_ITEM: i32 = 1;
const KEY: i32 = 2;
const FIRST_KEY: i32 = 3;
const COLON: i32 = 4;
const AFTER_VALUE: i32 = 5;
const REST_OF_KEY: i32 = 6;
const REST_OF_STRING: i32 = 7;

const INVALID: i32 = -1;

let savedState: i32 = VALUE;
let savedDepth: i32 = 0;
let savedKey: i32 = 0;
let savedStringStart: i32 = 0;
/** How many cells all windows so far have given, and how many closings the last one has. */
let cellCount: i32 = 0;
let closingCount: i32 = 0;
/** The kind of the number that `endOfNumber` has read. */
let numberKind: i32 = INTEGER;

export function cells(): i32 {
  return cellCount;
}

export function closings(): i32 {
  return closingCount;
}

/**
 * Scans the `length` bytes of the window, which lie at `base` in the text. Gives how many it has taken, or -1 if the text
 * is no JSON or is nested too deeply. The next window must begin with those that it has not taken.
 */
export function scan(length: i32, base: i32, isFirst: bool, isLast: bool): i32 {
  if (isFirst) cellCount = 0;
  closingCount = 0;
  let state = isFirst ? VALUE : savedState;
  let depth = isFirst ? 0 : savedDepth;
  let key = isFirst ? 0 : savedKey;
  let stringStart = savedStringStart;
  const firstCell = cellCount;
  let record = RECORDS;
  let at = 0;
  // No token holds a zero, so every loop below stops here by itself.
  store<u8>(length, 0);

  while (true) {
    if (state >= REST_OF_KEY) {
      at = endOfText(at);
      if (byteAt(at) !== 0x22) {
        // The longest escape has six bytes, and the window may end within it.
        if (isLast || at + 6 <= length) return INVALID;
        break;
      }
      at++;
      if (state === REST_OF_KEY) state = COLON;
      else {
        record = write(record, key, (stringStart << 3) | STRING, base + at);
        state = AFTER_VALUE;
      }
    }

    let byte = byteAt(at);
    while (byte <= 0x20 && (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09)) byte = byteAt(++at);
    if (at >= length) break;

    if (state === COLON) {
      if (byte !== 0x3a) return INVALID;
      at++;
      state = VALUE;
    } else if (state === AFTER_VALUE && byte === 0x2c) {
      if (depth === 0) return INVALID;
      at++;
      key = 0;
      state = load<i32>(STACK + 4 * (depth - 1)) & 1 ? KEY : VALUE;
    } else if (
      state === AFTER_VALUE ||
      (state === FIRST_ITEM && byte === 0x5d) ||
      (state === FIRST_KEY && byte === 0x7d)
    ) {
      if (depth === 0) return INVALID;
      const open = load<i32>(STACK + 4 * --depth);
      if (byte !== (open & 1 ? 0x7d : 0x5d)) return INVALID;
      close(open >>> 1, firstCell, firstCell + ((record - RECORDS) >> 2));
      at++;
      state = AFTER_VALUE;
    } else if (state >= KEY) {
      if (byte !== 0x22) return INVALID;
      key = base + ++at;
      state = REST_OF_KEY;
    } else if (byte === 0x22) {
      stringStart = base + at++;
      state = REST_OF_STRING;
    } else if (byte === 0x7b || byte === 0x5b) {
      if (depth === MOST_DEPTH) return INVALID;
      const isObject = byte === 0x7b;
      store<i32>(STACK + 4 * depth++, ((firstCell + ((record - RECORDS) >> 2)) << 1) | (isObject ? 1 : 0));
      record = write(record, key, isObject ? OBJECT : LIST, 0);
      at++;
      key = 0;
      state = isObject ? FIRST_KEY : FIRST_ITEM;
    } else {
      const isWord = byte > 0x39;
      const end = isWord ? endOfWord(at) : endOfNumber(at);
      // A token that the window may have cut is left for the next.
      if (!isLast && (isWord ? at + 5 > length : (end < 0 ? -end : end) >= length)) break;
      if (end <= 0) return INVALID;
      record = write(
        record,
        key,
        ((base + at) << 3) | (isWord ? (byte === 0x6e ? NULL : BOOLEAN) : numberKind),
        base + end,
      );
      at = end;
      state = AFTER_VALUE;
    }
  }

  if (isLast && (state !== AFTER_VALUE || depth > 0)) return INVALID;
  savedState = state;
  savedDepth = depth;
  savedKey = key;
  savedStringStart = stringStart;
  cellCount = firstCell + ((record - RECORDS) >> 2);
  return at;
}

function byteAt(at: i32): i32 {
  return i32(load<u8>(at));
}

function write(record: i32, key: i32, startAndKind: i32, end: i32): i32 {
  store<i32>(record, key);
  store<i32>(record, startAndKind, 4);
  store<i32>(record, end, 8);
  return record + 12;
}

function close(cell: i32, firstCell: i32, next: i32): void {
  if (cell >= firstCell) store<i32>(RECORDS + 4 * (cell - firstCell), next, 8);
  else {
    store<i32>(CLOSINGS + 8 * closingCount, cell);
    store<i32>(CLOSINGS + 8 * closingCount++, next, 4);
  }
}

/** The first quote, control character or wrong escape from here on. It looks at 16 bytes at a time. */
function endOfText(from: i32): i32 {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const quotes = i8x16.eq(bytes, i8x16.splat(0x22));
    const backslashes = i8x16.eq(bytes, i8x16.splat(0x5c));
    const found = i8x16.bitmask(v128.or(v128.or(quotes, backslashes), i8x16.lt_u(bytes, i8x16.splat(0x20))));
    if (found === 0) {
      at += 16;
      continue;
    }
    at += ctz<i32>(found);
    const size = byteAt(at) === 0x5c ? sizeOfEscape(at) : 0;
    if (size === 0) break;
    at += size;
  }
  return at;
}

/** 0 if it is none. */
function sizeOfEscape(at: i32): i32 {
  const byte = byteAt(at + 1);
  if (byte === 0x75) return isHex(at + 2) && isHex(at + 3) && isHex(at + 4) && isHex(at + 5) ? 6 : 0;
  // One of " \ / b f n r t.
  const isShort =
    byte === 0x22 ||
    byte === 0x5c ||
    byte === 0x2f ||
    byte === 0x62 ||
    byte === 0x66 ||
    byte === 0x6e ||
    byte === 0x72 ||
    byte === 0x74;
  return isShort ? 2 : 0;
}

function isHex(at: i32): bool {
  return isDigit(at) || u32((byteAt(at) | 0x20) - 0x61) < 6;
}

function isDigit(at: i32): bool {
  return u32(byteAt(at) - 0x30) < 10;
}

/** Of `null`, `true` or `false`, whose first four letters are compared as one number. 0 if it is none. */
function endOfWord(at: i32): i32 {
  const word = load<i32>(at);
  if (word === 0x6c6c756e || word === 0x65757274) return at + 4;
  return word === 0x736c6166 && byteAt(at + 4) === 0x65 ? at + 5 : 0;
}

/** Where a digit is missing, it gives minus that place. */
function endOfNumber(from: i32): i32 {
  let at = byteAt(from) === 0x2d ? from + 1 : from;
  numberKind = INTEGER;
  if (!isDigit(at)) return -at;
  at = byteAt(at) === 0x30 ? at + 1 : endOfDigits(at);
  if (byteAt(at) === 0x2e) {
    if (!isDigit(++at)) return -at;
    at = endOfDigits(at);
    numberKind = DECIMAL;
  }
  if ((byteAt(at) | 0x20) === 0x65) {
    at++;
    if (byteAt(at) === 0x2b || byteAt(at) === 0x2d) at++;
    if (!isDigit(at)) return -at;
    at = endOfDigits(at);
    numberKind = EXPONENT;
  }
  return at;
}

function endOfDigits(from: i32): i32 {
  let at = from;
  while (isDigit(at)) at++;
  return at;
}
