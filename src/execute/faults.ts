/**
 * Errors lie in the data, where their values would be. A check that a value fits its type is needed anyway, so nothing
 * looks for errors, or tracks a path, while all goes well.
 */
import { type Bytes, isRecord, toBytes } from "../base/bytes.ts";

export type Path = readonly (string | number)[];

/** An error for the client, without its path. */
export interface Problem {
  readonly message: Bytes;
  readonly extensions: unknown;
  /** Whether the router made it, and not a location. */
  readonly own: boolean;
}

/** A problem, with the rest of its path on the wire, which led through a null. */
export interface Note {
  readonly problem: Problem;
  readonly rest: Path;
  /** The problem is a neighbour's, whose null took this value along in its location. */
  readonly borrowed?: boolean | undefined;
  /** The partial result whose names `rest` has, where the value has several. */
  readonly partial?: number | undefined;
}

export class Fault {
  readonly notes: Note[];
  /** Whether, in place of an object, it stands for the loss of each field rather than for an error at the object. */
  readonly perField: boolean;
  /** What the location gave here in spite of its error. */
  readonly value: unknown;

  constructor(notes: Note[], perField: boolean, value?: unknown) {
    this.notes = notes;
    this.perField = perField;
    this.value = value;
  }

  /** The notes that lie at or below a field or item. With `inherit`, also those of the value as a whole. */
  below(key: string | number, inherit: boolean): Fault {
    const notes = this.notes.flatMap((note) => {
      if (note.rest.length === 0) return inherit ? [note] : [];
      return note.rest[0] === key ? [{ problem: note.problem, rest: note.rest.slice(1) }] : [];
    });
    return new Fault(notes, this.perField);
  }

  /** As `below`, but a part that has no note of its own borrows those of its neighbours. */
  lossOf(key: string | number): Fault {
    const own = this.below(key, true);
    if (own.notes.length > 0) return own;
    return new Fault(
      this.notes.map(({ problem }) => ({ problem, rest: [], borrowed: true })),
      true,
    );
  }

  /** The same problems, as the reason why something that needed this value is lost. */
  asCause(): Fault {
    return new Fault(
      this.notes.map((note) => ({ ...note, rest: [] })),
      true,
    );
  }

  /** An error's path may lead into the value of a custom scalar, which is written as it came. */
  toJSON(): unknown {
    return this.value;
  }
}

export const ownProblem = (message: string, code: string, location?: string): Problem => ({
  message: toBytes(message),
  extensions: { code, location: location && toBytes(location) },
  own: true,
});

export const lossBy = (problem: Problem): Fault => new Fault([{ problem, rest: [] }], true);

export function misfit(location: string, what: string): Problem {
  return ownProblem(`The location "${location}" gave no valid value for ${what}.`, "INVALID_LOCATION_VALUE", location);
}

/** The value itself, where an error came beside it. */
export function unwrap(value: unknown): unknown {
  return value instanceof Fault ? (value.value ?? value) : value;
}

/** Reads an entry of a reply's `errors`. */
export function noteOf(error: unknown, location: string): Note {
  const { message, extensions, path } = isRecord(error) ? error : { message: error };
  const text =
    typeof message === "string" ? message : toBytes(`The location "${location}" reported an error with no message.`);
  const isPath = Array.isArray(path) && path.every((key) => typeof key === "string" || Number.isInteger(key));
  return {
    problem: { message: text, extensions: withoutStackTrace(extensions), own: false },
    rest: isPath ? path : [],
  };
}

/** Apollo Server adds one outside production. */
function withoutStackTrace(extensions: unknown): unknown {
  if (!isRecord(extensions)) return undefined;
  const { stacktrace: _, ...kept } = extensions;
  return isRecord(kept.exception) ? { ...kept, exception: withoutStackTrace(kept.exception) } : kept;
}

/** Follows an error's path to the last value that exists, and notes it there. A path that means nothing is left. */
export function plant(data: object, { problem, rest: path }: Note): void {
  let parent = data;
  for (const [index, key] of path.entries()) {
    const fits = Array.isArray(parent)
      ? typeof key === "number" && key in parent
      : typeof key === "string" && key !== "__proto__";
    if (!fits) return;
    const child: unknown = Object.hasOwn(parent, key) ? Reflect.get(parent, key) : undefined;
    const value = child instanceof Fault ? child.value : child;
    if (index + 1 < path.length && (Array.isArray(value) || isRecord(value))) {
      parent = value;
      continue;
    }
    const fault = child instanceof Fault ? child : new Fault([], false, child);
    fault.notes.push({ problem, rest: path.slice(index + 1) });
    Reflect.set(parent, key, fault);
    return;
  }
}
