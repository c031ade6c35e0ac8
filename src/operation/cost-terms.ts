/**
 * What a plan says of its cost: plain JSON, which a front finishes with each request's variables, and the
 * arithmetic that both sides use.
 */

/** The most that an operation may cost. With `measure`, costs are worked out and none is refused. */
export type CostLimit = number | "measure";

export interface Cost {
  readonly most: CostLimit;
  readonly total: Amount;
  /** Each refers only to those before it. */
  readonly terms: readonly Term[];
  /** The fields of each input type that a term may meet. */
  readonly inputs: Readonly<Record<string, Readonly<Record<string, InputWeight>>>>;
  /** The values of the variables that a request leaves out. */
  readonly defaults: Readonly<Record<string, unknown>>;
}

export type Amount = number | { readonly term: number };

export type Term = Combination | SizeTerm | InputTerm;

/** A `max` is at least 0. */
export interface Combination {
  readonly kind: "sum" | "product" | "max";
  readonly of: readonly Amount[];
}

/** How many items a field is asked for. */
export interface SizeTerm {
  readonly kind: "size";
  readonly coordinate: string;
  readonly slices: readonly Slice[];
  readonly requireOne: boolean;
  /** Where no slice has a value. */
  readonly otherwise: number;
}

export interface Slice {
  readonly name: string;
  /** Whether it takes a list, whose length is the size. */
  readonly list: boolean;
  /** What the operation gives: a literal, or a variable with a path into it. */
  readonly size?: number | null | undefined;
  readonly variable?: readonly string[] | undefined;
  /** The schema's default, which a null does not get. */
  readonly fallback?: number | undefined;
}

export interface InputTerm extends InputWeight {
  readonly kind: "input";
  readonly variable: string;
}

export interface InputWeight {
  /** Of each value, or each item of a list. */
  readonly weight: number;
  /** For an input object, whose fields are weighed too. */
  readonly type?: string | undefined;
}

/** Amounts stop here, so that none becomes infinite, which JSON cannot hold and a product with 0 would make NaN. */
export const HUGE = Number.MAX_SAFE_INTEGER;

export function combine(kind: Combination["kind"], amounts: readonly number[]): number {
  let result = kind === "product" ? 1 : 0;
  for (const amount of amounts) {
    result = kind === "sum" ? result + amount : kind === "product" ? result * amount : Math.max(result, amount);
    result = Math.max(-HUGE, Math.min(result, HUGE));
  }
  return result;
}

/** A list asks for as many items as it has. Many services take a negative number for "all", so that has no bound. */
export function sizeOf(value: unknown, list: boolean): number | null | undefined {
  if (value === undefined || value === null) return value;
  if (list) return Array.isArray(value) ? value.length : 1;
  const size = typeof value === "number" || typeof value === "string" ? Number(value) : Number.NaN;
  return size >= 0 ? Math.min(size, HUGE) : HUGE;
}
