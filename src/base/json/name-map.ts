import { STRING, type Tape } from "./tape.ts";

/** Up to so many names, comparing bytes with each is quicker than making a string to look up. */
const FEW = 8;

/** Looks a string of a tape up among GraphQL names, such as an enum's values. */
export class NameMap<Value> {
  readonly entries: readonly (readonly [name: string, value: Value])[];
  #byName: Map<string, Value> | undefined;

  constructor(entries: readonly (readonly [name: string, value: Value])[]) {
    this.entries = entries;
  }

  get(tape: Tape, at: number): Value | undefined {
    if (tape.kind(at) !== STRING) return undefined;
    if (this.entries.length <= FEW) {
      const start = tape.start(at) + 1;
      const length = tape.end(at) - 1 - start;
      for (const entry of this.entries)
        if (entry[0].length === length && isAt(tape.bytes, start, entry[0])) return entry[1];
    }
    this.#byName ??= new Map(this.entries);
    return this.#byName.get(tape.text(at));
  }
}

function isAt(bytes: Buffer, start: number, name: string): boolean {
  for (let index = 0; index < name.length; index++) if (bytes[start + index] !== name.charCodeAt(index)) return false;
  return true;
}
