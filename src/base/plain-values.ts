/** Between the router's bytes and the plain values that users' code gets and gives. */
import { fromBytes, toBytes } from "./bytes.ts";
import type { JsonMembers } from "./json/json-value.ts";
import { MOST_DEPTH, scanJson } from "./json/scan.ts";
import { nodeHttp } from "./node-http.ts";

export type Values = Readonly<Record<string, unknown>>;

/** A GraphQL reply. */
export interface PlainResult<Data = Record<string, unknown>> {
  readonly data?: Data | null;
  readonly errors?: readonly ResultError[];
  readonly extensions?: Values;
}

export interface ResultError {
  readonly message: string;
  readonly path?: readonly (string | number)[] | undefined;
  readonly locations?: readonly { readonly line: number; readonly column: number }[] | undefined;
  readonly extensions?: Values | undefined;
}

/** What is asked of a location. */
export interface PlainFetch {
  readonly query: string;
  readonly variables: Values;
}

/** Throws a TypeError for what is no JSON object. */
export function fromPlainValues(values: Values | null | undefined): JsonMembers | undefined {
  if (values == null) return undefined;
  const members = scanJson(toBody(values))?.members();
  if (!members) throw new TypeError(`The variables must be an object, nested at most ${MOST_DEPTH} deep.`);
  return members;
}

export function toPlainValues(values: JsonMembers | undefined): Values {
  return Object.fromEntries(Array.from(values ?? [], ([name, value]) => [fromBytes(name), value.toPlain()]));
}

export const toBody = (value: unknown): Buffer => Buffer.from(JSON.stringify(value) ?? "null");

/** For a body that the router wrote. */
export const fromBody = <Value extends PlainResult<unknown> | PlainFetch>(body: Buffer): Value =>
  JSON.parse(body.toString());

/** In lower case, and a character for each byte. Throws a TypeError for what no header can hold. */
export function fromPlainHeader(name: string, text: unknown): [name: string, value: string] {
  const value = toBytes(String(text));
  nodeHttp.validateHeaderName(name);
  nodeHttp.validateHeaderValue(name, value);
  return [name.toLowerCase(), value];
}

export function fromPlainHeaders(headers: Values): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, text]) => fromPlainHeader(name, text)));
}
