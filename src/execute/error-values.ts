/**
 * A location's error is stored where its value would be. Each value is checked against its type anyway, and that check
 * finds the error. So nothing looks for errors, or tracks a path, while all goes well.
 */

import { isRecord, toBytes } from "../base/bytes.ts";
import { type FieldError, fieldError } from "../base/errors.ts";

export type Path = readonly (string | number)[];

/** An error, with the rest of its path on the wire, which led through a null. */
export interface AttachedError {
  readonly error: FieldError;
  readonly rest: Path;
  /** The error is a neighbour's, whose null took this value along in its location. */
  readonly borrowed?: boolean | undefined;
  /** The partial result whose names `rest` has, where the value has several. */
  readonly partial?: number | undefined;
}

export class ErrorValue {
  readonly attached: AttachedError[];
  /** Whether, in place of an object, it stands for the loss of each field rather than for an error at the object. */
  readonly perField: boolean;
  /** What the location gave here in spite of its error. */
  readonly value: unknown;

  constructor(attached: AttachedError[], perField: boolean, value?: unknown) {
    this.attached = attached;
    this.perField = perField;
    this.value = value;
  }

  /** The errors that lie at or below a field or item. With `inherit`, also those of the value as a whole. */
  below(key: string | number, inherit: boolean): ErrorValue {
    const attached = this.attached.flatMap((one) => {
      if (one.rest.length === 0) return inherit ? [one] : [];
      return one.rest[0] === key ? [{ error: one.error, rest: one.rest.slice(1) }] : [];
    });
    return new ErrorValue(attached, this.perField);
  }

  /** As `below`, but a part that has no error of its own borrows those of its neighbours. */
  lossOf(key: string | number): ErrorValue {
    const own = this.below(key, true);
    if (own.attached.length > 0) return own;
    return new ErrorValue(
      this.attached.map(({ error }) => ({ error, rest: [], borrowed: true })),
      true,
    );
  }

  /** The same errors, as the reason why something that needed this value is lost. */
  asCause(): ErrorValue {
    return new ErrorValue(
      this.attached.map((one) => ({ ...one, rest: [] })),
      true,
    );
  }

  /** An error's path may lead into the value of a custom scalar, which is written as it came. */
  toJSON(): unknown {
    return this.value;
  }
}

export const lossBy = (error: FieldError): ErrorValue => new ErrorValue([{ error, rest: [] }], true);

export function invalidValue(location: string, what: string): FieldError {
  return fieldError(`The location "${location}" gave no valid value for ${what}.`, "INVALID_LOCATION_VALUE", location);
}

/** The value itself, where an error came beside it. */
export function unwrap(value: unknown): unknown {
  return value instanceof ErrorValue ? (value.value ?? value) : value;
}

/** Reads an entry of a reply's `errors`. */
export function readError(error: unknown, location: string): AttachedError {
  const { message, extensions, path } = isRecord(error) ? error : { message: error };
  const text =
    typeof message === "string" ? message : toBytes(`The location "${location}" reported an error with no message.`);
  const isPath = Array.isArray(path) && path.every((key) => typeof key === "string" || Number.isInteger(key));
  return {
    error: { message: text, extensions: withoutStackTrace(extensions), own: false },
    rest: isPath ? path : [],
  };
}

/** Apollo Server adds one outside production. */
function withoutStackTrace(extensions: unknown): unknown {
  if (!isRecord(extensions)) return undefined;
  const { stacktrace: _, ...kept } = extensions;
  return isRecord(kept.exception) ? { ...kept, exception: withoutStackTrace(kept.exception) } : kept;
}

/** Follows an error's path to the last value that exists, and attaches it there. A path that means nothing is left. */
export function attachError(data: object, { error, rest: path }: AttachedError): void {
  let parent = data;
  for (const [index, key] of path.entries()) {
    const fits = Array.isArray(parent)
      ? typeof key === "number" && key in parent
      : typeof key === "string" && key !== "__proto__";
    if (!fits) return;
    const child: unknown = Object.hasOwn(parent, key) ? Reflect.get(parent, key) : undefined;
    const value = child instanceof ErrorValue ? child.value : child;
    if (index + 1 < path.length && (Array.isArray(value) || isRecord(value))) {
      parent = value;
      continue;
    }
    const errorValue = child instanceof ErrorValue ? child : new ErrorValue([], false, child);
    errorValue.attached.push({ error, rest: path.slice(index + 1) });
    Reflect.set(parent, key, errorValue);
    return;
  }
}
