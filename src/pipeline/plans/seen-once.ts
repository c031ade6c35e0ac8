/**
 * What the planner said of operations that have come once. It lies in two buffers that are filled in turn. As strings,
 * a flood of such answers would live just long enough to reach the old heap, and fill it with garbage.
 */
interface Half {
  /** Made when it is first needed. */
  bytes: Buffer | undefined;
  used: number;
  /** Where each entry's head starts, where its text starts, and where that ends. */
  readonly entries: Map<string, readonly [number, number, number]>;
}

export interface Waiting<Head> {
  readonly head: Head;
  readonly text: string;
}

/** About what an entry's key and place take. */
const ENTRY_BYTES = 256;

const emptyHalf = (bytes?: Buffer): Half => ({ bytes, used: 0, entries: new Map() });

/** A `Head` must survive JSON. */
export class SeenOnce<Head> {
  readonly #halfSize: number;
  #newer = emptyHalf();
  #older = emptyHalf();

  /** `size` is in bytes. */
  constructor(size: number) {
    this.#halfSize = Math.floor(size / 2);
  }

  /** Tells whether it was small enough to keep. */
  set(key: string, head: Head, text: string): boolean {
    const json = JSON.stringify(head);
    const size = ENTRY_BYTES + Buffer.byteLength(json) + Buffer.byteLength(text);
    if (size > this.#halfSize) return false;
    if (this.#newer.used + size > this.#halfSize)
      [this.#newer, this.#older] = [emptyHalf(this.#older.bytes), this.#newer];
    const half = this.#newer;
    half.bytes ??= Buffer.allocUnsafeSlow(this.#halfSize);
    const textStart = half.used + half.bytes.write(json, half.used);
    half.entries.set(key, [half.used, textStart, textStart + half.bytes.write(text, textStart)]);
    half.used += size;
    this.#older.entries.delete(key);
    return true;
  }

  /** Removes what it gives. */
  take(key: string): Waiting<Head> | undefined {
    const { bytes, entries } = this.#newer.entries.has(key) ? this.#newer : this.#older;
    const place = entries.get(key);
    if (!bytes || !place) return undefined;
    entries.delete(key);
    const [start, textStart, end] = place;
    return { head: JSON.parse(bytes.toString("utf8", start, textStart)), text: bytes.toString("utf8", textStart, end) };
  }

  /** Those of the newest entries, the newest first. */
  heads(count: number): Head[] {
    const all = [this.#older, this.#newer].flatMap(({ bytes, entries }) =>
      Array.from(entries.values(), ([start, textStart]) => bytes?.subarray(start, textStart)),
    );
    return all
      .reverse()
      .slice(0, count)
      .map((json) => JSON.parse(String(json)));
  }

  clear(): void {
    this.#newer = emptyHalf();
    this.#older = emptyHalf();
  }
}
