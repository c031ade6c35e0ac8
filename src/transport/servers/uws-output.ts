/**
 * Writes a body on uWebSockets.js to a client that may be behind. The library does little of that:
 *
 * - It copies whatever the socket does not take, and does not tell when the copy has left. A write does fail while
 *   there is one. So the last byte is written apart, and once that is taken all before it has left.
 * - It closes a connection 10 s after a write has failed. The system may tell of room far later than that, since it
 *   waits until a third of its buffer is free. So a write is also tried again by the clock.
 */
import type { Outlet } from "../../contracts/exchange.ts";
import { type Backlog, unwatch, watch } from "./backlogs.ts";
import type { UwsResponse } from "./uws-library.ts";

/** The most bytes of a stream that the library is given at once, and so may have to copy. */
const SLICE = 64 * 1024;
const LINE_FEED = Buffer.from("\n");
const NO_BYTES: Buffer = Buffer.alloc(0);

export interface UwsOutput extends Backlog {
  /** The exchange has ended, so its response must not be touched again. */
  ended(): void;
}

/** What is left of a reply that the socket did not take at once. */
export class UwsRest implements UwsOutput {
  readonly #response: UwsResponse;
  readonly #body: Buffer;
  readonly #delivered: () => void;
  #sent: number;
  #seen: number;
  #isDone = false;

  constructor(response: UwsResponse, body: Buffer, delivered: () => void) {
    this.#response = response;
    this.#body = body;
    this.#delivered = delivered;
    this.#sent = response.getWriteOffset();
    this.#seen = this.#sent;
    response.onWritable(() => this.#send());
    watch(this);
  }

  advance(): boolean {
    const seen = this.#seen;
    this.#send();
    this.#seen = this.#sent;
    return this.#sent > seen;
  }

  cutOff(): void {
    this.#response.close();
  }

  ended(): void {
    unwatch(this);
  }

  #send(): boolean {
    const { length } = this.#body;
    if (this.#sent < length - 1) this.#sendUpTo(length - 1);
    if (this.#sent === length - 1) this.#sendUpTo(length);
    if (this.#isDone) this.#delivered();
    return this.#isDone;
  }

  #sendUpTo(end: number): void {
    const response = this.#response;
    const body = this.#body;
    response.cork(() => {
      [, this.#isDone] = response.tryEnd(body.subarray(this.#sent, end), body.length);
      this.#sent = this.#isDone ? body.length : response.getWriteOffset();
    });
  }
}

/** A body that is written piece by piece. */
export class UwsStream implements UwsOutput, Outlet {
  readonly #response: UwsResponse;
  readonly #delivered: () => void;
  /** What the library has not been given of the piece at hand. */
  #rest = NO_BYTES;
  #isLast = false;
  /** Whether the library holds a copy of some bytes. */
  #isBehind = false;
  #hasAdvanced = false;
  #hasEnded = false;
  #caughtUp: (() => void) | undefined;

  constructor(response: UwsResponse, delivered: () => void) {
    this.#response = response;
    this.#delivered = delivered;
    // While it has this listener, the library sends its copy only along with another write.
    response.onWritable(() => {
      this.#isBehind = true;
      this.#send();
      return true;
    });
  }

  write(piece: Buffer): Promise<void> | undefined {
    if (this.#hasEnded) return undefined;
    this.#rest = piece;
    this.#send();
    if (!this.#isBehind) return undefined;
    return new Promise((resolve) => {
      this.#caughtUp = resolve;
    });
  }

  end(piece: Buffer): void {
    this.#isLast = true;
    void this.write(piece);
  }

  advance(): boolean {
    this.#send();
    const hasAdvanced = this.#hasAdvanced;
    this.#hasAdvanced = false;
    return hasAdvanced;
  }

  cutOff(): void {
    this.#response.close();
  }

  ended(): void {
    this.#hasEnded = true;
    this.#wake();
  }

  #send(): void {
    const response = this.#response;
    while (this.#isBehind || this.#rest.length > 0) {
      const slice = this.#nextSlice();
      response.cork(() => {
        this.#isBehind = !response.write(slice);
      });
      if (this.#isBehind) return void watch(this);
      this.#hasAdvanced = true;
    }
    this.#wake();
    if (!this.#isLast) return;
    response.cork(() => response.end(NO_BYTES));
    this.#delivered();
  }

  /** While the client is behind, one byte finds out whether it still is. After a piece, that is a line feed. */
  #nextSlice(): Buffer {
    const rest = this.#rest;
    if (rest.length === 0) return LINE_FEED;
    const size = this.#isBehind ? 1 : Math.min(SLICE, Math.max(1, rest.length - Number(this.#isLast)));
    this.#rest = size < rest.length ? rest.subarray(size) : NO_BYTES;
    return rest.subarray(0, size);
  }

  #wake(): void {
    unwatch(this);
    this.#caughtUp?.();
    this.#caughtUp = undefined;
  }
}
