/** What the server needs of an HTTP library. transports/ has one file for each. */

/** One request and its reply. */
export interface Exchange {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  /** The query string, without its `?`. Valid only until the handler returns. */
  search(): string;
  /** By lower-case name, a character for each byte. An empty one counts as absent. Valid only until the handler returns. */
  header(name: string): string | undefined;
  /** The IP address of the other end. Valid only until the handler returns. */
  address(): string;
  /**
   * Must be called before the handler returns. `receive` gets undefined once the body has grown past `limit`, and is not
   * called if the client leaves first. The bytes are valid only until it returns.
   */
  readBody(limit: number, receive: (body: Buffer | undefined) => void): void;
  /** `headers` alternates names and values. Does nothing if the client has left. */
  reply(status: number, headers: readonly string[], body: Buffer): void;
  /** Called once: when the whole reply is with the operating system, or when the client has left without it. */
  onEnd: ((delivered: boolean) => void) | undefined;
}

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

/** Gathers a body from its chunks. */
export class Chunks {
  readonly #limit: number;
  readonly #parts: Buffer[] = [];
  #size = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Whether the body is still within its limit. */
  add(chunk: Buffer): boolean {
    this.#size += chunk.length;
    if (this.#size <= this.#limit) this.#parts.push(chunk);
    else this.#parts.length = 0;
    return this.#size <= this.#limit;
  }

  join(): Buffer {
    return (this.#parts.length === 1 && this.#parts[0]) || Buffer.concat(this.#parts);
  }
}
