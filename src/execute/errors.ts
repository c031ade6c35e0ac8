/** The errors of one reply. A path is built only for an error, key by key, as the shaper comes back up from it. */
import { type Bytes, printJson } from "./bytes.ts";
import type { Note, Path, Problem } from "./faults.ts";
import type { ObjectNode, ValueNode } from "./nodes.ts";

interface Placed {
  readonly problem: Problem;
  /** From the end. */
  readonly reversed: (string | number)[];
}

export class Errors {
  readonly placed: Placed[] = [];
  /** Above zero while the shaper is in a value that a null has already bubbled past. */
  doomed = 0;
  readonly #ofLocations: readonly Problem[];
  #met: Set<Problem> | undefined;

  constructor(ofLocations: readonly Problem[]) {
    this.#ofLocations = ofLocations;
  }

  /** Whether a location's error still has no path, so that a doomed value is worth going through. */
  get unplaced(): boolean {
    return this.#ofLocations.length > (this.#met?.size ?? 0);
  }

  /** Notes an error at the value that is being written, or at `below` it. */
  add(problem: Problem, below: Path = []): void {
    if (this.doomed > 0 && (problem.own || this.#met?.has(problem))) return;
    if (!problem.own) this.#met = (this.#met ?? new Set<Problem>()).add(problem);
    this.placed.push({ problem, reversed: below.toReversed() });
  }

  addNotes(notes: readonly Note[], node: ValueNode): void {
    for (const { problem, rest } of notes) this.add(problem, clientPath(node, rest));
  }

  /** Says that the errors from number `from` on lie under this key. */
  under(key: string | number, from: number): void {
    for (let index = from; index < this.placed.length; index++) this.placed[index]?.reversed.push(key);
  }

  /** The JSON of `errors`, if there are any. An error that the shaper never met is still there, with no path. */
  print(): Bytes | undefined {
    if (this.placed.length + this.#ofLocations.length === 0) return undefined;
    const printed = new Set(this.placed.map(({ problem, reversed }) => printError(problem, reversed.toReversed())));
    for (const problem of this.#ofLocations) if (!this.#met?.has(problem)) printed.add(printError(problem, []));
    return `[${[...printed].join()}]`;
  }
}

export function printError({ message, extensions }: Pick<Problem, "message" | "extensions">, path: Path): Bytes {
  try {
    return printJson({ message, path: path.length > 0 ? path : undefined, extensions });
  } catch {
    // Extensions can nest deeper than the stack.
    return printError({ message, extensions: undefined }, path);
  }
}

/** Renames a path on the wire to the client's keys, as far as the client selected it. */
function clientPath(from: ValueNode, rest: Path): Path {
  const path: (string | number)[] = [];
  let node: ValueNode | undefined = from;
  for (const key of rest) {
    const objects: ObjectNode[] = node.object ? [node.object] : [...(node.types?.values() ?? [])];
    const fields = objects.flatMap(({ stretches }) => stretches.flatMap((stretch) => stretch.fields));
    const field = fields.find(({ wire, reads }) => wire === key || reads?.some((read) => read.wire === key));
    node = typeof key === "number" ? node.item : field?.value;
    if (!node) break;
    path.push(field?.key ?? key);
  }
  return path;
}
