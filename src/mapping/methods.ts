/** The methods that follow `->`. One that is given a value that does not suit it gives missing. */
import {
  areEqual,
  isObject,
  type Json,
  type JsonObject,
  LongInteger,
  memberAt,
  numberFrom,
  parseJson,
  setMember,
  textOf,
  writeJson,
} from "./json.ts";

/** Evaluates an argument, with `@` for its subject. Arguments are evaluated only when a method asks for them. */
export type LazyArgument = (subject: Json) => Json | undefined;

export interface Method {
  /** The least and the most arguments that it takes. */
  readonly takes: readonly [number, number];
  /** What is known of its result beforehand: a kind of scalar, or that it has the shape of its input or argument. */
  readonly gives?: "string" | "number" | "boolean" | "input" | "argument";
  readonly run: (input: Json, given: readonly LazyArgument[]) => Json | undefined;
}

type Eager = (input: Json, ...values: (Json | undefined)[]) => Json | undefined;

const MANY = Number.POSITIVE_INFINITY;
/** Of an integer that is calculated with. The time for that grows faster than its length, which a client may choose. */
const MOST_DIGITS = 300;

const eager = (takes: Method["takes"], gives: Method["gives"], run: Eager): Method => ({
  takes,
  gives,
  run: (input, given) => run(input, ...given.map((argument) => argument(input))),
});

const asList = (input: Json): Json[] => (Array.isArray(input) ? input : [input]);
const isIndex = (value: Json | undefined): value is number => Number.isInteger(value);
const numeric = (value: Json | undefined): number | bigint | undefined =>
  value instanceof LongInteger && value.digits.length <= MOST_DIGITS
    ? BigInt(value.digits)
    : typeof value === "number"
      ? value
      : undefined;

/** A list's items, or a string's characters. */
function sequenceOf(input: Json): Json[] | undefined {
  if (typeof input === "string") return [...input];
  return Array.isArray(input) ? input : undefined;
}

function itemAt(input: Json, index: number): Json | undefined {
  const sequence = sequenceOf(input);
  return sequence ? sequence.at(index) : input;
}

function slice(input: Json, from?: Json, to: Json = Number.MAX_SAFE_INTEGER): Json | undefined {
  if (!isIndex(from) || !isIndex(to)) return undefined;
  const part = sequenceOf(input)?.slice(Math.max(0, from), Math.max(0, to));
  return typeof input === "string" ? part?.join("") : part;
}

function get(input: Json, key?: Json): Json | undefined {
  if (isIndex(key)) return sequenceOf(input)?.at(key);
  return typeof key === "string" && isObject(input) ? memberAt(input, key) : undefined;
}

function size(input: Json): Json | undefined {
  if (typeof input === "string") return Buffer.byteLength(input);
  return Array.isArray(input) ? input.length : isObject(input) ? Object.keys(input).length : undefined;
}

function filter(input: Json, test: LazyArgument | undefined, most: number): Json[] | undefined {
  const kept: Json[] = [];
  for (const item of asList(input)) {
    const verdict = test?.(item);
    if (typeof verdict !== "boolean") return undefined;
    if (verdict && kept.push(item) === most) break;
  }
  return kept;
}

function match(input: Json, given: readonly LazyArgument[]): Json | undefined {
  for (const argument of given) {
    const pair = argument(input);
    if (Array.isArray(pair) && pair.length === 2 && areEqual(pair[0], input)) return pair[1];
  }
  return undefined;
}

function joinNotNull(input: Json, separator?: Json): Json | undefined {
  const texts = asList(input).flatMap((item) => (item === null ? [] : [textOf(item)]));
  return typeof separator === "string" && !texts.includes(undefined) ? texts.join(separator) : undefined;
}

function parseInteger(input: Json, base: Json = 10): Json | undefined {
  const text = typeof input === "boolean" ? undefined : textOf(input)?.trim();
  const [, whole] = /^([-+]?[\da-z]+)(\.\d*)?$/i.exec(text ?? "") ?? [];
  if (!whole || !isIndex(base) || base < 2 || base > 36) return undefined;
  // `Number.parseInt` would round, and stop at the first character that is no digit of the base.
  const digits = Array.from(whole.replace(/^[-+]/, ""), (digit) => Number.parseInt(digit, 36));
  if (digits.length > MOST_DIGITS || digits.some((digit) => digit >= base)) return undefined;
  const size = digits.reduce((sum, digit) => sum * BigInt(base) + BigInt(digit), 0n);
  return numberFrom(String(whole.startsWith("-") ? -size : size));
}

function split(input: Json, separator?: Json, limit?: Json): Json | undefined {
  if (typeof input !== "string" || typeof separator !== "string") return undefined;
  const parts = separator === "" ? [...input] : input.split(separator);
  return limit === undefined ? parts : isIndex(limit) && limit >= 0 ? parts.slice(0, limit) : undefined;
}

function camelKeys(input: Json, deep: boolean): Json {
  if (Array.isArray(input)) return deep ? input.map((item) => camelKeys(item, deep)) : input;
  if (!isObject(input)) return input;
  const renamed: JsonObject = {};
  for (const [key, value = null] of Object.entries(input)) {
    const words = key.match(/\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{Lo}\d]+/gu) ?? [key];
    const camel = words.map((word, index) =>
      word.toLowerCase().replace(/^./u, (first) => (index > 0 ? first.toUpperCase() : first)),
    );
    setMember(renamed, camel.join(""), deep ? camelKeys(value, deep) : value);
  }
  return renamed;
}

const ofText = (change: (text: string) => string): Method =>
  eager([0, 0], "string", (input) => (typeof input === "string" ? change(input) : undefined));

const testing = (holds: (input: Json, other: Json) => boolean | undefined): Method =>
  eager([1, 1], "boolean", (input, other) => (other === undefined ? undefined : holds(input, other)));

const includes = (list: Json, value: Json): boolean | undefined =>
  Array.isArray(list) ? list.some((item) => areEqual(item, value)) : undefined;

const ordering = (holds: <Kind extends number | bigint | string>(a: Kind, b: Kind) => boolean): Method =>
  testing((input, other) => {
    const [a, b] = [numeric(input), numeric(other)];
    if (a !== undefined && b !== undefined) return holds(a, b);
    return typeof input === "string" && typeof other === "string" ? holds(input, other) : undefined;
  });

/** It stops at the first value that is `decisive`. */
const logical = (decisive: boolean): Method => ({
  takes: [1, MANY],
  gives: "boolean",
  run(input, given) {
    let value: Json | undefined = input;
    for (const argument of given) if (value === !decisive) value = argument(input);
    return typeof value === "boolean" ? value : undefined;
  },
});

/** `exactly` is for integers that a double would round. */
const arithmetic = (operate: (a: number, b: number) => number, exactly?: (a: bigint, b: bigint) => bigint): Method =>
  eager([1, MANY], "number", (...operands) => {
    const numbers = operands.map(numeric);
    if (!numbers.every((operand) => operand !== undefined)) return undefined;
    const result = numbers.map(Number).reduce((a, b) => operate(a, b));
    if (!Number.isFinite(result)) return undefined;
    if (!exactly || !numbers.every((operand) => typeof operand === "bigint" || Number.isSafeInteger(operand)))
      return result;
    return numberFrom(String(numbers.map(BigInt).reduce((a, b) => exactly(a, b))));
  });

export const METHODS: ReadonlyMap<string, Method> = new Map(
  Object.entries<Method>({
    echo: eager([1, 1], "argument", (_, value) => value),
    map: {
      takes: [1, 1],
      gives: "argument",
      run: (input, [each]) => asList(input).map((item) => each?.(item) ?? null),
    },
    match: { takes: [1, MANY], gives: "argument", run: match },
    filter: { takes: [1, 1], gives: "input", run: (input, [test]) => filter(input, test, MANY) },
    find: { takes: [1, 1], gives: "input", run: (input, [test]) => filter(input, test, 1)?.[0] },
    first: eager([0, 0], "input", (input) => itemAt(input, 0)),
    last: eager([0, 0], "input", (input) => itemAt(input, -1)),
    get: eager([1, 1], "input", get),
    slice: eager([1, 2], "input", slice),
    size: eager([0, 0], "number", size),
    entries: eager([0, 0], undefined, (input) =>
      isObject(input) ? Object.entries(input).map(([key, value]) => ({ key, value })) : undefined,
    ),
    keysToCamelCase: eager([0, 0], undefined, (input) => camelKeys(input, false)),
    keysToCamelCaseDeep: eager([0, 0], undefined, (input) => camelKeys(input, true)),
    joinNotNull: eager([1, 1], "string", joinNotNull),
    split: eager([1, 2], "string", split),
    trim: ofText((text) => text.trim()),
    trimStart: ofText((text) => text.trimStart()),
    trimEnd: ofText((text) => text.trimEnd()),
    toString: eager([0, 0], "string", textOf),
    parseInt: eager([0, 1], "number", parseInteger),
    jsonStringify: eager([0, 0], "string", writeJson),
    jsonParse: eager([0, 0], undefined, (input) =>
      typeof input === "string" ? parseJson(Buffer.from(input)) : undefined,
    ),
    eq: testing(areEqual),
    ne: testing((a, b) => !areEqual(a, b)),
    in: testing((value, list) => includes(list, value)),
    contains: testing(includes),
    gt: ordering((a, b) => a > b),
    gte: ordering((a, b) => a >= b),
    lt: ordering((a, b) => a < b),
    lte: ordering((a, b) => a <= b),
    and: logical(false),
    or: logical(true),
    not: eager([0, 0], "boolean", (input) => (typeof input === "boolean" ? !input : undefined)),
    add: arithmetic(
      (a, b) => a + b,
      (a, b) => a + b,
    ),
    sub: arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
    mul: arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
    div: arithmetic((a, b) => a / b),
    mod: arithmetic(
      (a, b) => a % b,
      (a, b) => a % b,
    ),
  }),
);
