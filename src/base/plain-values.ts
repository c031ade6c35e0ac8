/** Between the router's bytes and the plain values that users' code gets and gives. */
import { validateHeaderName, validateHeaderValue } from "node:http";
import { isRecord, parseJson, printJson, toBytes } from "./bytes.ts";

export type Values = Readonly<Record<string, unknown>>;

/** A GraphQL reply. */
export interface PlainResult<Data = Record<string, unknown>> {
  readonly data?: Data | null;
  readonly errors?: readonly ResultError[];
  readonly extensions?: Values;
}

interface ResultError {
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
export function fromPlainValues(values: Values | null | undefined): Values | undefined {
  if (values == null) return undefined;
  const parsed = parseJson(toBody(values), true);
  if (!isRecord(parsed)) throw new TypeError("The variables must be an object.");
  return parsed;
}

export const toPlainValues = (values: Values = {}): Values =>
  JSON.parse(Buffer.from(printJson(values), "latin1").toString());

export const toBody = (value: unknown): Buffer => Buffer.from(JSON.stringify(value) ?? "null");

/** For a body that the router wrote. */
export const fromBody = <Value extends PlainResult<unknown> | PlainFetch>(body: Buffer): Value =>
  JSON.parse(body.toString());

/** By lower-case name, a character for each byte. Throws a TypeError for what no header can hold. */
export function fromPlainHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, text]) => {
    const value = toBytes(String(text));
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(entries);
}
