/**
 * The errors of one reply. A path is built only for an error, key by key, as the shaper comes back up from it. The
 * deferred fragments that the shaper meets need a path too, and get it in the same way.
 */

import { append } from "../base/append.ts";
import type { Bytes } from "../base/bytes.ts";
import { type FieldError, fieldError } from "../base/errors.ts";
import { OutOfRoom, type Output } from "../base/json/output.ts";
import { shortKey } from "../base/short-key.ts";
import { type AttachedError, type ErrorPath, MOST_SHARED } from "../contracts/reply-value.ts";
import { arePartial, partialSlot } from "../plan/plan.ts";
import type { DeferredNode, FieldNode, ObjectNode, ValueNode } from "./nodes.ts";
import type { Entity } from "./values.ts";

/** Whether these slots lead to the result that an error came with. */
type Holds = (slots: readonly string[]) => boolean;

/** The value itself, or that one of its partial results. */
function itself(partial: number | undefined): Holds {
  return (slots) => slots.join() === (partial === undefined ? "" : partialSlot(partial));
}

interface PlacedError {
  readonly error: FieldError;
  readonly borrowed: boolean;
  /** From the end. */
  readonly reversed: (string | number)[];
}

interface PlacedFragment {
  readonly fragment: DeferredNode;
  readonly object: Entity;
  readonly reversed: (string | number)[];
}

/** An error of a shared entity is reported at each of its places, of which there may be millions. */
const MOST = 10_000;
/** About what a deferred fragment takes until it is sent, and each key of its path beside its text. */
const FRAGMENT_BYTES = 256;
const KEY_BYTES = 16;
const NONE: readonly never[] = [];
const MORE = fieldError(`From here on, errors are left out: the reply has more than ${MOST}.`, "TOO_MANY_ERRORS");

/** The errors that locations have given for one operation. */
export interface RaisedErrors {
  readonly locationErrors: readonly FieldError[];
  /** Those of values that were fetched in case a field would need them. They are reported only at such a field. */
  spareErrors?(): ReadonlySet<FieldError>;
}

export class Errors {
  readonly placed: (PlacedError | PlacedFragment)[] = [];
  /** How many more bytes deferred fragments may take. Past that, the shaper's call throws `OutOfRoom`. */
  fragmentRoom = Number.POSITIVE_INFINITY;
  /** Above zero while the shaper is in a value that a null has already bubbled past. */
  nullDepth = 0;
  /**
   * Whether the null that is bubbling has an error. One that a location gave only because a neighbour failed has none,
   * and hides no later error, since that neighbour's error is still to be reported.
   */
  #explained = false;
  readonly #raised: RaisedErrors;
  readonly #ofLocations: readonly FieldError[];
  #met: Set<FieldError> | undefined;
  #written: Set<FieldError> | undefined;
  /** The long lists of errors that have been gone through. */
  #visited: Set<readonly AttachedError[]> | undefined;
  /** How many errors have a place, in all parts of the reply. */
  #count = 0;

  constructor(raised: RaisedErrors) {
    this.#raised = raised;
    this.#ofLocations = raised.locationErrors;
  }

  /**
   * A null has bubbled into the object or list that was entered when `nullDepth` had this value. Returns whether to leave
   * it at once. It is worth going through while a location's error still has no path.
   */
  bubblesInto(nullDepth: number): boolean {
    if (this.#explained) this.nullDepth = nullDepth + 1;
    return this.nullDepth > 0 && this.#ofLocations.length <= (this.#met?.size ?? 0);
  }

  /**
   * All from number `from` on lie in the value. Its fragments go with it, and errors that were borrowed are needless once
   * it is null for cause.
   */
  bubblesOutOf(nullDepth: number, from: number): void {
    this.#explained = this.nullDepth > nullDepth;
    this.nullDepth = nullDepth;
    for (const one of this.placed.splice(from)) {
      if ("fragment" in one) continue;
      if (one.borrowed && this.#explained) this.#count--;
      else this.placed.push(one);
    }
  }

  /** Notes an error at the value that is being written, or at `below` it. */
  add(error: FieldError, below: ErrorPath = []): void {
    this.#explained = true;
    if (this.nullDepth > 0 && (error.own || this.#met?.has(error))) return;
    if (!error.own) this.#meet(error);
    this.#place({ error, borrowed: false, reversed: below.toReversed() });
  }

  addAttached(attached: readonly AttachedError[], node: ValueNode, holds?: Holds): void {
    let explained = false;
    for (const { error, rest, borrowed, overruled, partial } of this.visit(attached)) {
      if (overruled) {
        if (!error.own) this.#meet(error);
        continue;
      }
      const { path, bubbles } = clientPath(node, rest, holds ?? itself(partial));
      if (!borrowed) this.add(error, path);
      else if (this.nullDepth === 0) this.#place({ error, borrowed, reversed: [] });
      explained ||= bubbles && !borrowed;
    }
    this.#explained = explained;
  }

  /** Has the shaper go through a value that the reply leaves out, so that no error within it is reported. */
  overrule(goThrough: () => void): void {
    if (this.#ofLocations.length <= (this.#met?.size ?? 0)) return;
    const [from, count, explained] = [this.placed.length, this.#count, this.#explained];
    this.nullDepth++;
    goThrough();
    this.nullDepth--;
    this.placed.length = from;
    this.#count = count;
    this.#explained = explained;
  }

  /** A shared entity with many errors has them all at its first place, or errors times places would be gone through. */
  visit(attached: readonly AttachedError[]): readonly AttachedError[] {
    if (attached.length <= MOST_SHARED) return attached;
    if (this.#visited?.has(attached)) return attached.slice(0, MOST_SHARED);
    this.#visited = (this.#visited ?? new Set<readonly AttachedError[]>()).add(attached);
    return attached;
  }

  /** Notes the deferred fragments of the object that is being written. */
  addFragments({ deferred }: ObjectNode, object: Entity): void {
    if (this.nullDepth > 0) return;
    for (const fragment of deferred) {
      this.#spend(FRAGMENT_BYTES + (fragment.label?.length ?? 0));
      this.placed.push({ fragment, object, reversed: [] });
    }
  }

  /** Says that all from number `from` on lie under this key. */
  under(key: string | number, from: number): void {
    for (let index = from; index < this.placed.length; index++) {
      const one = this.placed[index];
      one?.reversed.push(key);
      if (one && "fragment" in one) this.#spend(sizeOfKey(key));
    }
  }

  /** `above` is the path of the object that was shaped. */
  takeFragments(above: ErrorPath): readonly { fragment: DeferredNode; object: Entity; path: ErrorPath }[] {
    if (this.placed.length === 0) return NONE;
    const fragments: PlacedFragment[] = [];
    for (const one of this.placed.splice(0)) {
      if ("fragment" in one) fragments.push(one);
      else this.placed.push(one);
    }
    this.#spend(fragments.length * above.reduce<number>((sum, key) => sum + sizeOfKey(key), 0));
    return fragments.map(({ fragment, object, reversed }) => ({ fragment, object, path: pathOf(above, reversed) }));
  }

  /**
   * Takes the errors, writes them as a further member of an object if there are any, and gives their number. The last
   * call adds those that the shaper never met, with no path, unless they are repeats.
   */
  write(out: Output, above: ErrorPath, isLast: boolean): number {
    if (this.placed.length === 0 && (!isLast || this.#ofLocations.length === 0)) return 0;
    const placed = this.placed.splice(0).filter((one) => "error" in one);
    // One long message at many places is refused before any is copied.
    const least = placed.reduce((sum, { error }) => sum + error.message.length + (error.extensions?.length ?? 0), 0);
    if (out.length + least > out.room) throw new OutOfRoom();
    const keys = new Set<string>();
    const put = (json: Bytes): void => {
      const key = shortKey(json);
      // A repeat counts toward the room, since it took as long to print.
      if (keys.has(key)) out.room -= json.length;
      else out.raw(`${keys.size === 0 ? ',"errors":[' : ","}${json}`);
      keys.add(key);
      if (out.length > out.room) throw new OutOfRoom();
    };
    this.#written ??= new Set();
    for (const { error, reversed } of placed) {
      this.#written.add(error);
      put(printError(error, pathOf(above, reversed)));
    }
    const unmet = isLast ? this.#ofLocations.filter((error) => !this.#met?.has(error)) : NONE;
    const known = new Set(
      Array.from(unmet.length > 0 ? this.#written : NONE, (one) => shortKey(printError(one, NONE))),
    );
    const spare = unmet.length > 0 ? this.#raised.spareErrors?.() : undefined;
    for (const error of unmet) {
      if (spare?.has(error)) continue;
      const json = printError(error, NONE);
      if (!known.has(shortKey(json))) put(json);
    }
    if (keys.size > 0) out.byte(0x5d);
    return keys.size;
  }

  #meet(error: FieldError): void {
    this.#met = (this.#met ?? new Set<FieldError>()).add(error);
  }

  #place(one: PlacedError): void {
    if (this.#count > MOST) return;
    this.placed.push(this.#count++ < MOST ? one : { error: MORE, borrowed: false, reversed: [] });
  }

  #spend(bytes: number): void {
    this.fragmentRoom -= bytes;
    if (this.fragmentRoom < 0) throw new OutOfRoom();
  }
}

const sizeOfKey = (key: string | number): number => KEY_BYTES + (typeof key === "string" ? key.length : 0);

const pathOf = (above: ErrorPath, reversed: ErrorPath): ErrorPath => above.concat(reversed.toReversed());

export function printError({ message, extensions }: FieldError, path: ErrorPath): Bytes {
  return `{"message":${message}${path.length > 0 ? `,"path":${JSON.stringify(path)}` : ""}${extensions ? `,"extensions":${extensions}` : ""}}`;
}

interface FieldAtSlots {
  readonly field: FieldNode;
  readonly slots: readonly string[];
}

/** Made for an object's first error. Searching its fields for each would take time with the square of their number. */
const fieldsByWire = new WeakMap<ObjectNode, Map<unknown, FieldAtSlots[]>>();

/** The client's field that has this name on the wire in that result. Another step may use the same name. */
export function fieldOnWire(node: ObjectNode, name: unknown, holds: Holds): FieldNode | undefined {
  let byWire = fieldsByWire.get(node);
  if (!byWire) {
    byWire = new Map();
    for (const group of node.groups)
      for (const field of group.fields)
        for (const { wire, slots } of field.reads ?? [{ wire: field.wire, slots: group.slots }])
          append(byWire, wire, { field, slots });
    // After those, since the client may have selected a foreign key too.
    for (const field of node.groups.flatMap(({ fields }) => fields))
      if (field.foreignKey) append(byWire, field.foreignKey.wire, { field, slots: field.foreignKey.slots });
    fieldsByWire.set(node, byWire);
  }
  return byWire.get(name)?.find(({ slots }) => holds(slots))?.field;
}

function objectsOf({ object, types, alternatives }: ValueNode): readonly ObjectNode[] {
  if (alternatives) return alternatives.flatMap(({ node }) => objectsOf(node));
  return object ? [object] : (types?.entries.map(([, one]) => one) ?? NONE);
}

/**
 * Renames a path on the wire to the client's keys, as far as the client selected it, and says if its null gets here.
 * Some servers let a path go on into an argument, whose names are the client's already.
 */
function clientPath(from: ValueNode, rest: ErrorPath, holds: Holds): { path: ErrorPath; bubbles: boolean } {
  const path: (string | number)[] = [];
  let node: ValueNode | undefined = from;
  let within = holds;
  let bubbles = true;
  for (const [index, key] of rest.entries()) {
    const objects: readonly ObjectNode[] = objectsOf(node);
    const field = objects.map((object) => fieldOnWire(object, key, within)).find(Boolean);
    if (!field && node.arguments.includes(String(key))) return { path: path.concat(rest.slice(index)), bubbles };
    node = typeof key === "number" ? node.item : field?.value;
    if (!node) break;
    path.push(field?.key ?? key);
    bubbles &&= node.required;
    if (!field) continue;
    const partials = field.reads && arePartial(field.reads) ? field.reads : undefined;
    within = itself(partials?.findIndex(({ wire, slots }) => wire === key && within(slots)));
  }
  return { path, bubbles };
}
