/** The errors of one reply. A path is built only for an error, key by key, as the shaper comes back up from it. */

import type { Bytes } from "../base/bytes.ts";
import { type FieldError, fieldError } from "../base/errors.ts";
import type { AttachedError, ErrorPath } from "../contracts/reply-value.ts";
import { arePartial, partialSlot } from "../plan/plan.ts";
import type { FieldNode, ObjectNode, ValueNode } from "./nodes.ts";

/** Whether these slots lead to the result that an error came with. */
type Holds = (slots: readonly string[]) => boolean;

/** The value itself, or that one of its partial results. */
function itself(partial: number | undefined): Holds {
  return (slots) => slots.join() === (partial === undefined ? "" : partialSlot(partial));
}

interface Placed {
  readonly error: FieldError;
  readonly borrowed: boolean;
  /** From the end. */
  readonly reversed: (string | number)[];
}

/** An error of a shared entity is reported at each of its places, of which there may be millions. */
const MOST = 10_000;
const NONE: readonly Bytes[] = [];
const MORE = fieldError(`From here on, errors are left out: the reply has more than ${MOST}.`, "TOO_MANY_ERRORS");

export class Errors {
  readonly placed: Placed[] = [];
  /** Above zero while the shaper is in a value that a null has already bubbled past. */
  nullDepth = 0;
  /**
   * Whether the null that is bubbling has an error. One that a location gave only because a neighbour failed has none,
   * and hides no later error, since that neighbour's error is still to be reported.
   */
  #explained = false;
  readonly #ofLocations: readonly FieldError[];
  #met: Set<FieldError> | undefined;

  constructor(ofLocations: readonly FieldError[]) {
    this.#ofLocations = ofLocations;
  }

  /**
   * A null has bubbled into the object or list that was entered when `nullDepth` had this value. Returns whether to leave
   * it at once. It is worth going through while a location's error still has no path.
   */
  bubblesInto(nullDepth: number): boolean {
    if (this.#explained) this.nullDepth = nullDepth + 1;
    return this.nullDepth > 0 && this.#ofLocations.length <= (this.#met?.size ?? 0);
  }

  /** Errors from number `from` on lie in the value. Those that were borrowed are needless once it is null for cause. */
  bubblesOutOf(nullDepth: number, from: number): void {
    this.#explained = this.nullDepth > nullDepth;
    this.nullDepth = nullDepth;
    if (!this.#explained) return;
    for (const one of this.placed.splice(from)) if (!one.borrowed) this.placed.push(one);
  }

  /** Notes an error at the value that is being written, or at `below` it. */
  add(error: FieldError, below: ErrorPath = []): void {
    this.#explained = true;
    if (this.nullDepth > 0 && (error.own || this.#met?.has(error))) return;
    if (!error.own) this.#met = (this.#met ?? new Set<FieldError>()).add(error);
    this.#place({ error, borrowed: false, reversed: below.toReversed() });
  }

  addAttached(attached: readonly AttachedError[], node: ValueNode, holds?: Holds): void {
    let explained = false;
    for (const { error, rest, borrowed, partial } of attached) {
      const { path, bubbles } = clientPath(node, rest, holds ?? itself(partial));
      if (!borrowed) this.add(error, path);
      else if (this.nullDepth === 0) this.#place({ error, borrowed, reversed: [] });
      explained ||= bubbles && !borrowed;
    }
    this.#explained = explained;
  }

  /** For a value that is given up as a whole. */
  replaceAll(error: FieldError): void {
    this.placed.splice(0, this.placed.length, { error, borrowed: false, reversed: [] });
  }

  #place(one: Placed): void {
    if (this.placed.length < MOST) this.placed.push(one);
    else if (this.placed.length === MOST) this.placed.push({ error: MORE, borrowed: false, reversed: [] });
  }

  /** Says that the errors from number `from` on lie under this key. */
  under(key: string | number, from: number): void {
    for (let index = from; index < this.placed.length; index++) this.placed[index]?.reversed.push(key);
  }

  /** The JSON of each error. One that the shaper never met is still there, with no path, unless it is a repeat. */
  print(): readonly Bytes[] {
    if (this.placed.length + this.#ofLocations.length === 0) return NONE;
    const printed = new Set(this.placed.map(({ error, reversed }) => printError(error, reversed.toReversed())));
    const unmet = this.#ofLocations.filter((error) => !this.#met?.has(error));
    const known = new Set(unmet.length > 0 ? this.placed.map(({ error }) => printError(error, [])) : []);
    for (const error of unmet.map((error) => printError(error, []))) if (!known.has(error)) printed.add(error);
    return [...printed];
  }
}

export function printError({ message, extensions }: FieldError, path: ErrorPath): Bytes {
  return `{"message":${message}${path.length > 0 ? `,"path":${JSON.stringify(path)}` : ""}${extensions ? `,"extensions":${extensions}` : ""}}`;
}

/** The client's field that has this name on the wire in that result. Another step may use the same name. */
export function fieldOnWire({ groups }: ObjectNode, name: unknown, holds: Holds): FieldNode | undefined {
  const fits = (wire: string, slots: readonly string[]): boolean => wire === name && holds(slots);
  return groups
    .flatMap(({ slots, fields }) =>
      fields.filter(({ wire, reads }) =>
        reads ? reads.some((read) => fits(read.wire, read.slots)) : fits(wire, slots),
      ),
    )
    .at(0);
}

/** Renames a path on the wire to the client's keys, as far as the client selected it. Says if its null gets here. */
function clientPath(from: ValueNode, rest: ErrorPath, holds: Holds): { path: ErrorPath; bubbles: boolean } {
  const path: (string | number)[] = [];
  let node: ValueNode | undefined = from;
  let within = holds;
  let bubbles = true;
  for (const key of rest) {
    const objects: ObjectNode[] = node.object ? [node.object] : (node.types?.entries.map(([, object]) => object) ?? []);
    const field = objects.map((object) => fieldOnWire(object, key, within)).find(Boolean);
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
