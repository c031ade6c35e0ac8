const NO_BYTES = Buffer.alloc(0);

/** Puts a reply's chunks together. One that declares its length is never held twice, as chunks and as a whole. */
export class ArrivingBody {
  size = 0;
  /** Chunks are copied into it while they fit. As a rule it is the only chunk. */
  #start: Buffer = NO_BYTES;
  #rest: Buffer[] | undefined;

  /** `declared` is the length of the whole, or 0. Pages that it never fills cost no memory. */
  add(chunk: Buffer, declared: number): void {
    if (this.size === 0) this.#start = declared > chunk.length ? Buffer.allocUnsafe(declared) : chunk;
    if (this.#rest) this.#rest.push(chunk);
    else if (this.size + chunk.length > this.#start.length) this.#rest = [this.#start.subarray(0, this.size), chunk];
    else if (this.#start !== chunk) chunk.copy(this.#start, this.size);
    this.size += chunk.length;
  }

  whole(): Buffer {
    if (this.#rest) return Buffer.concat(this.#rest, this.size);
    return this.size === this.#start.length ? this.#start : this.#start.subarray(0, this.size);
  }
}
