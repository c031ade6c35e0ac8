/** What a front needs of an HTTP library. This folder has one implementation for each. */
import type { Exchange } from "../../contracts/exchange.ts";
import type { MemoryShare } from "../../contracts/memory.ts";

/** The most bytes in a client's message. uWebSockets.js must know it before it listens, so no reload could change it. */
export const MESSAGE_SIZE = 1 << 20;
/** A WebSocket that is silent for twice as many milliseconds, though it is pinged, is closed. */
export const PING_INTERVAL = 20_000;
/** Each ping is answered, whether or not the client reads. One that sends more while it is behind is cut off. */
export const MOST_UNREAD_PINGS = 100;

/** Must not throw, and must see to it that `reply` is called. */
export type Handler = (exchange: Exchange) => void;

/** Plain data. Another thread that listens on a listener's address shares its port. */
export interface Address {
  readonly host: string;
  readonly port: number;
  /** Set on a listener's address: the port is this process's own. `fd` is the listening socket, where it is needed. */
  readonly shared?: { readonly fd?: number };
}

export interface Listener {
  readonly address: Address;
  /** From now on, each reply tells its client to close the connection. */
  endKeepAlive(): void;
  /** Stops listening, and closes every connection. */
  close(): void;
}

export interface Transport {
  /** For the start-up line. */
  readonly name: string;
  listen(address: Address, handler: Handler): Promise<Listener>;
}

/** About what a chunk takes beside its bytes, of which it may have just one. */
const CHUNK_BYTES = 256;

/** Gathers a body from its chunks. */
export class Chunks {
  readonly #limit: number;
  readonly #memory: MemoryShare;
  readonly #parts: Buffer[] = [];
  #size = 0;

  constructor(limit: number, memory: MemoryShare) {
    this.#memory = memory;
    this.#limit = limit;
  }

  /** Whether the body is still within its limit, and has room. */
  add(chunk: Buffer): boolean {
    this.#size += chunk.length;
    const fits = this.#size <= this.#limit && this.#memory.hold(chunk.length + CHUNK_BYTES);
    if (fits) this.#parts.push(chunk);
    else this.#parts.length = 0;
    return fits;
  }

  join(): Buffer {
    return (this.#parts.length === 1 && this.#parts[0]) || Buffer.concat(this.#parts);
  }
}
