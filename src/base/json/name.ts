import type { Tape } from "./tape.ts";

/** A GraphQL name that is looked for often, ready to be compared with a member's key four bytes at a time. */
export class Name {
  readonly text: string;
  /** Of the name in its quotes. The last word is its last four bytes, and so may overlap the one before. */
  readonly #words: number[] = [];
  readonly #last: number;

  constructor(text: string) {
    const quoted = `"${text}"`;
    const wordAt = (start: number): number =>
      quoted.charCodeAt(start) |
      (quoted.charCodeAt(start + 1) << 8) |
      (quoted.charCodeAt(start + 2) << 16) |
      (quoted.charCodeAt(start + 3) << 24);
    this.text = text;
    for (let start = 0; start + 4 < quoted.length; start += 4) this.#words.push(wordAt(start));
    this.#last = wordAt(quoted.length - 4);
  }

  /** False proves nothing: the key may be written with escapes, and a name of one letter is too short to compare. */
  isKeyOf(tape: Tape, member: number): boolean {
    const { view } = tape;
    const words = this.#words;
    const start = tape.keyStart(member) - 1;
    const last = start + this.text.length - 2;
    if (last < start || last + 4 > tape.bytes.length || view.getInt32(last, true) !== this.#last) return false;
    for (let index = 0; index < words.length; index++)
      if (view.getInt32(start + 4 * index, true) !== words[index]) return false;
    return true;
  }
}
