/**
 * Compares two GraphQL replies. Their data must be equal, and their errors at the same paths. The order of keys, the
 * spelling of a string or a number, the wording of errors and all extensions are no difference.
 */
import { fromBytes } from "../../base/bytes.ts";
import { type JsonValue, unlessNull } from "../../base/json/json-value.ts";
import { scanJson } from "../../base/json/scan.ts";
import { DECIMAL, EXPONENT, INTEGER, LIST, OBJECT, STRING } from "../../base/json/tape.ts";

type Path = readonly (string | number)[];

export interface GraphqlReply {
  readonly data: JsonValue | undefined;
  readonly errors: readonly JsonValue[];
}

export interface Difference {
  readonly kind: "data" | "error";
  /** From `data`. */
  readonly path: Path;
  /** What each reply has there, if anything: a value, or an error. */
  readonly first: JsonValue | undefined;
  readonly second: JsonValue | undefined;
}

/** Tells the paths at and below which nothing is compared. */
export type IsIgnored = (path: Path) => boolean;

const MOST_DIFFERENCES = 20;
const NO_PATH = "[]";
const NUMBERS = [INTEGER, DECIMAL, EXPONENT];

/** Gives undefined for a body that is none, and where the server is failing or full, which says nothing of its answers. */
export function readGraphqlReply(status: number, body: Buffer): GraphqlReply | undefined {
  if (status >= 500 || status === 429) return undefined;
  const members = scanJson(body)?.members();
  const errors = members?.get("errors")?.items() ?? [];
  return members?.has("data") || errors.length > 0 ? { data: unlessNull(members?.get("data")), errors } : undefined;
}

/** A pattern is response keys with dots between. `*` is any one and `**` any number, and indices may be left out. */
export const IGNORE_PATTERN = /^(?:\w+|\*\*?)(?:\.(?:\w+|\*\*?))*$/;

export function ignoring(patterns: readonly string[]): IsIgnored {
  const stepOf = (key: string): string =>
    key === "**" ? "(?:\\.[^.]*)*" : `(?:\\.\\d+)*\\.${key === "*" ? "[^.]*" : key}`;
  const expressions = patterns.map((pattern) => new RegExp(`^${pattern.split(".").map(stepOf).join("")}(?:\\.|$)`));
  return (path) => expressions.some((expression) => expression.test(`.${path.join(".")}`));
}

/** The first few. */
export function differencesBetween(first: GraphqlReply, second: GraphqlReply, isIgnored: IsIgnored): Difference[] {
  const found: Difference[] = [];
  const path: (string | number)[] = [];

  function compare(one: JsonValue | undefined, other: JsonValue | undefined): void {
    const isBoth = (kind: number): boolean => one?.kind === kind && other?.kind === kind;
    if (isBoth(OBJECT)) compareEach(one?.members() ?? new Map(), other?.members() ?? new Map());
    else if (isBoth(LIST)) compareEach(new Map(one?.items()?.entries()), new Map(other?.items()?.entries()));
    else if (!isSameLeaf(one, other) && !isIgnored(path)) {
      const decoded = path.map((key) => (typeof key === "string" ? fromBytes(key) : key));
      found.push({ kind: "data", path: decoded, first: one, second: other });
    }
  }

  function compareEach<Key extends string | number>(ones: Map<Key, JsonValue>, others: Map<Key, JsonValue>): void {
    for (const key of new Set([...ones.keys(), ...others.keys()])) {
      if (found.length >= MOST_DIFFERENCES) return;
      path.push(key);
      compare(ones.get(key), others.get(key));
      path.pop();
    }
  }

  compare(first.data, second.data);
  const [ones, others] = [errorsByPath(first), errorsByPath(second)];
  for (const key of new Set([...ones.keys(), ...others.keys()])) {
    if (found.length >= MOST_DIFFERENCES) break;
    const [one, other, at] = [ones.get(key), others.get(key), JSON.parse(key)];
    const isMatched = [ones, others].every((errors) => hasErrorFor(key, errors));
    if (!isMatched && !isIgnored(at)) found.push({ kind: "error", path: at, first: one, second: other });
  }
  return found;
}

export function describePath({ kind, path }: Pick<Difference, "kind" | "path">): string {
  if (kind === "data") return path.join(".") || "data";
  return path.length > 0 ? `an error at ${path.join(".")}` : "an error with no path";
}

function isSameLeaf(one: JsonValue | undefined, other: JsonValue | undefined): boolean {
  if (!one || !other) return one === other;
  if (one.kind === STRING) return one.text() === other.text();
  // Two integers are compared by their digits, of which a double would lose some.
  const isDecimal =
    NUMBERS.includes(one.kind) && NUMBERS.includes(other.kind) && (one.kind !== INTEGER || other.kind !== INTEGER);
  return isDecimal
    ? Number(one.json()) === Number(other.json())
    : one.kind === other.kind && one.json() === other.json();
}

/** Apollo Gateway gives no path where a service is down, so an error without one stands for any. */
function hasErrorFor(path: string, errors: ReadonlyMap<string, JsonValue>): boolean {
  return errors.has(path) || errors.has(NO_PATH) || (path === NO_PATH && errors.size > 0);
}

function errorsByPath({ errors }: GraphqlReply): Map<string, JsonValue> {
  const pathOf = (error: JsonValue): unknown[] =>
    error
      .members()
      ?.get("path")
      ?.items()
      ?.map((key) => key.toPlain()) ?? [];
  return new Map(errors.map((error) => [JSON.stringify(pathOf(error)), error]));
}
