import type { Bytes } from "../bytes.ts";
import { Output } from "./output.ts";
import { BOOLEAN, LIST, NULL, OBJECT, STRING, type Tape } from "./tape.ts";

const out = new Output();
const LETTER_T = 0x74;

export type JsonMembers = ReadonlyMap<Bytes, JsonValue>;

/** One value of a tape. A method that expects another kind of value gives undefined. */
export class JsonValue {
  readonly tape: Tape;
  readonly at: number;
  readonly kind: number;

  constructor(tape: Tape, at: number) {
    this.tape = tape;
    this.at = at;
    this.kind = tape.kind(at);
  }

  /** An object's members by name. Of two with one name it has the last, as `JSON.parse` does. */
  members(): Map<Bytes, JsonValue> | undefined {
    if (this.kind !== OBJECT) return undefined;
    const members = new Map<Bytes, JsonValue>();
    for (const [name, at] of this.tape.members(this.at)) members.set(name, new JsonValue(this.tape, at));
    return members;
  }

  items(): JsonValue[] | undefined {
    return this.kind === LIST ? this.tape.items(this.at).map((at) => new JsonValue(this.tape, at)) : undefined;
  }

  text(): Bytes | undefined {
    return this.kind === STRING ? this.tape.text(this.at) : undefined;
  }

  boolean(): boolean | undefined {
    return this.kind === BOOLEAN ? this.tape.bytes[this.tape.start(this.at)] === LETTER_T : undefined;
  }

  /** Its JSON as it came, on one line. */
  json(): Bytes {
    if (this.kind < LIST) return this.tape.token(this.at);
    out.value(this.tape, this.at);
    return out.takeText();
  }

  /** As `JSON.parse` would give it. */
  toPlain(): unknown {
    out.value(this.tape, this.at);
    return JSON.parse(out.take().toString());
  }
}

/** For where null means the same as leaving a value out. */
export function unlessNull(value: JsonValue | undefined): JsonValue | undefined {
  return value?.kind === NULL ? undefined : value;
}
