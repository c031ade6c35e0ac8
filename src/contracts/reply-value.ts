/**
 * A value that a location gave. Its error is stored where the value would be. Each value is checked against its type
 * anyway, and that check finds the error. So nothing looks for errors, or tracks a path, while all goes well.
 */
import { append } from "../base/append.ts";
import { type FieldError, fieldError } from "../base/errors.ts";
import type { JsonValue } from "../base/json/json-value.ts";

/** JSON's null is `null` here, and a value that is missing is `undefined`. */
export type ReplyValue = JsonValue | ErrorValue | null | undefined;

export type ErrorPath = readonly (string | number)[];

/** An error, with the rest of its path on the wire, which led through a null. */
export interface AttachedError {
  readonly error: FieldError;
  readonly rest: ErrorPath;
  /** The error is a neighbour's, whose null took this value along in its location. */
  readonly borrowed?: boolean | undefined;
  /** Another location gave the value in spite of it, so the client is not told. */
  readonly overruled?: true | undefined;
  /** The partial result whose names `rest` has, where the value has several. */
  readonly partial?: number | undefined;
}

/**
 * No more errors than this pass from one value to many others, or a list with an error for each item would take time
 * with its square. The reply still has each of the rest, once.
 */
export const MOST_SHARED = 32;

/** Stands in place of a value that failed, or that came with an error. */
export class ErrorValue {
  readonly attached: AttachedError[];
  /** Whether, in place of an object, it stands for the loss of each field rather than for an error at the object. */
  readonly perField: boolean;
  /** What the location gave here in spite of its error. */
  readonly value: JsonValue | undefined;
  /** The errors by the first key of their paths, without that key. Those of the value as a whole have none. */
  #byKey: Map<string | number | undefined, AttachedError[]> | undefined;

  constructor(attached: AttachedError[], perField: boolean, value?: JsonValue) {
    this.attached = attached;
    this.perField = perField;
    this.value = value;
  }

  /** The errors that lie at or below a field or item. With `inherit`, also those of the value as a whole. */
  below(key: string | number, inherit: boolean): ErrorValue {
    this.#byKey ??= this.#index();
    const inherited = inherit ? this.#byKey.get(undefined) : undefined;
    const own = this.#byKey.get(key) ?? [];
    return new ErrorValue(inherited ? inherited.slice(0, MOST_SHARED).concat(own) : own, this.perField);
  }

  /** As `below`, but a part that has no error of its own borrows those of its neighbours. */
  lossOf(key: string | number): ErrorValue {
    const own = this.below(key, true);
    if (own.attached.length > 0) return own;
    return new ErrorValue(
      this.attached.slice(0, MOST_SHARED).map(({ error }) => ({ error, rest: [], borrowed: true })),
      true,
    );
  }

  /** The same errors, as the reason why something that needed this value is lost. */
  asCause(): ErrorValue {
    return new ErrorValue(
      this.attached.slice(0, MOST_SHARED).map((one) => ({ ...one, rest: [] })),
      true,
    );
  }

  #index(): Map<string | number | undefined, AttachedError[]> {
    const byKey = new Map<string | number | undefined, AttachedError[]>();
    for (const one of this.attached) {
      const [key, ...rest] = one.rest;
      append(byKey, key, key === undefined ? one : { error: one.error, rest });
    }
    return byKey;
  }
}

export const lossBy = (error: FieldError): ErrorValue => new ErrorValue([{ error, rest: [] }], true);

/** The value itself, where an error came beside it. */
export function unwrap(value: ReplyValue): ReplyValue {
  return value instanceof ErrorValue ? (value.value ?? value) : value;
}

export function invalidValue(location: string, what: string): FieldError {
  return fieldError(`The location "${location}" gave no valid value for ${what}.`, "INVALID_LOCATION_VALUE", location);
}
