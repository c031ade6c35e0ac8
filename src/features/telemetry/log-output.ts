/** Writes the log's lines to a file descriptor that may be full, stalled or closed. It never waits, and never throws. */
import { writeSync } from "node:fs";

/** How many bytes may wait for a slow reader. */
const BACKLOG = 1 << 20;
const RETRY_TIME = 50;

export class LogOutput {
  /** The lines that were dropped, in all. */
  lost = 0;
  readonly #fd: number;
  readonly #onRecovery: (lost: number) => void;
  /** Of the first, only what has not been written. */
  #lines: Buffer[] = [];
  #size = 0;
  #told = 0;
  #isInLine = false;
  #retry: NodeJS.Timeout | undefined;

  /** `onRecovery` hears how many lines were dropped, once lines can be written again. */
  constructor(fd: number, onRecovery: (lost: number) => void) {
    this.#fd = fd;
    this.#onRecovery = onRecovery;
  }

  write(line: string): void {
    if (this.#size > BACKLOG) return void this.lost++;
    // A line that a full disk cut short must not spoil the next.
    const bytes = Buffer.from(this.#isInLine && this.#lines.length === 0 ? `\n${line}` : line);
    this.#lines.push(bytes);
    this.#size += bytes.length;
    if (!this.#retry) this.flush();
  }

  /** A write for each line, since a pipe keeps only small writes of several threads apart. */
  flush(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    try {
      for (let line = this.#lines[0]; line; line = this.#lines[0]) {
        const written = writeSync(this.#fd, line);
        this.#size -= written;
        this.#isInLine = written < line.length;
        if (this.#isInLine) this.#lines[0] = line.subarray(written);
        else this.#lines.shift();
      }
    } catch (error) {
      if (Object(error).code === "EAGAIN") this.#retry = setTimeout(() => this.flush(), RETRY_TIME).unref();
      else this.#drop();
      return;
    }
    const untold = this.lost - this.#told;
    this.#told = this.lost;
    if (untold > 0) this.#onRecovery(untold);
  }

  #drop(): void {
    this.lost += this.#lines.length;
    this.#lines = [];
    this.#size = 0;
  }
}
