/** A connection to a location over HTTP/1.1: undici's, with a lifetime, and able to read `100 Continue`. */
import type { Socket } from "node:net";
import type { buildConnector, Dispatcher, Client as UndiciClient } from "undici";
import { amended } from "../base/amended.ts";
import { atEndOfLife } from "./keep-alive.ts";
import { Client } from "./undici.ts";

/** Where the status starts in `HTTP/1.1 100`. */
const STATUS_AT = 9;
const [LINE_FEED, RETURN, ZERO, ONE, TWO] = [0x0a, 0x0d, 0x30, 0x31, 0x32];

/** Carries one request at a time, and connects again for the next if it has to. */
export class Http1Client extends Client {
  readonly #heads = new InterimHeads();
  #isOld = false;

  /** `lifetime` is in milliseconds, and 0 for none. */
  constructor(
    origin: string | URL,
    connect: buildConnector.connector,
    lifetime: number,
    options?: UndiciClient.Options,
  ) {
    super(origin, {
      ...options,
      // Callers have one timer, for the whole exchange.
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: (target, done) =>
        connect(target, (...outcome) => {
          if (outcome[1]) this.#adopt(outcome[1], lifetime);
          done(...outcome);
        }),
    });
  }

  /** An old connection's last request says `connection: close`, so no request is ever cut off. */
  override dispatch(request: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    this.#heads.expect();
    return super.dispatch(this.#isOld ? amended(request, { reset: true }) : request, handler);
  }

  #adopt(socket: Socket, lifetime: number): void {
    this.#isOld = false;
    const timer = atEndOfLife(lifetime, () => {
      this.#isOld = true;
    });
    socket.once("close", () => {
      clearTimeout(timer);
      this.#isOld = false;
    });
    const push = socket.push.bind(socket);
    socket.push = (chunk: Buffer | null): boolean => {
      if (chunk) this.#heads.read(chunk);
      return push(chunk);
    };
  }
}

/** undici passes over every interim reply but 100, for which it drops the connection. So this makes a 100 a 102. */
class InterimHeads {
  /** How much of the present head has been read, or -1 once the final reply has begun. */
  #offset = -1;
  #previous = 0;

  expect(): void {
    this.#offset = 0;
  }

  read(chunk: Buffer): void {
    for (let index = 0; this.#offset >= 0 && index < chunk.length; index++) {
      const byte = chunk[index] ?? 0;
      const at = this.#offset++;
      if (at === STATUS_AT && byte !== ONE) this.#offset = -1;
      else if (at === STATUS_AT + 2 && byte === ZERO) chunk[index] = TWO;
      else if (byte === LINE_FEED && this.#previous === LINE_FEED) this.#offset = 0;
      if (byte !== RETURN) this.#previous = byte;
    }
  }
}
