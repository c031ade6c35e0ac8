/** What counts as a value of each kind of leaf, in a location's reply and in a client's variables. */
import { type Bytes, exactDigits, printJson } from "../base/bytes.ts";

/** Gives a value's JSON, or undefined if it does not fit. */
export type Leaf = (value: unknown) => Bytes | undefined;

const string: Leaf = (value) => (typeof value === "string" ? JSON.stringify(value) : undefined);

const BUILT_IN = new Map<string, Leaf>([
  ["String", string],
  ["Boolean", (value) => (typeof value === "boolean" ? String(value) : undefined)],
  ["Int", (value) => (typeof value === "number" && (value | 0) === value ? String(value) : undefined)],
  [
    "Float",
    (value) => {
      const digits = typeof value === "number" ? String(value) : exactDigits(value);
      return Number.isFinite(Number(digits)) ? digits : undefined;
    },
  ],
  [
    "ID",
    (value) => {
      if (typeof value === "string") return JSON.stringify(value);
      const digits = Number.isSafeInteger(value) ? String(value) : exactDigits(value);
      return digits && /^-?\d+$/.test(digits) ? `"${digits}"` : undefined;
    },
  ],
]);

/** A type that is neither built in nor given values is a custom scalar, whose values pass untouched. */
export function leafOf(type: string, values?: readonly string[]): Leaf {
  if (!values) return BUILT_IN.get(type) ?? ((value) => (value === undefined ? undefined : printJson(value)));
  const known = new Set<unknown>(values);
  return (value) => (known.has(value) ? `"${value}"` : undefined);
}
