/** WebSockets on uWebSockets.js. */
import type { Socket, SocketListener } from "../../contracts/exchange.ts";
import { type Backlog, unwatch, watch } from "./backlogs.ts";
import { MESSAGE_SIZE, MOST_UNREAD_PINGS, PING_INTERVAL } from "./server.ts";
import type { UwsBehavior, UwsWebSocket } from "./uws-library.ts";

const SENT = 1;

export class UwsSocket implements Socket, Backlog {
  readonly #accept: (socket: Socket) => SocketListener;
  /** Set while it may be touched. */
  #socket: UwsWebSocket<UwsSocket> | undefined;
  #listener: SocketListener | undefined;
  #waiting: (() => void)[] = [];
  #unreadPings = 0;
  #hasAdvanced = false;

  static readonly behavior: Omit<UwsBehavior<UwsSocket>, "upgrade"> = {
    maxPayloadLength: MESSAGE_SIZE,
    idleTimeout: (2 * PING_INTERVAL) / 1000,
    // Any other value drops messages in silence. Writers wait instead.
    maxBackpressure: 0,
    open(socket) {
      const { own } = socket.getUserData();
      own.#socket = socket;
      own.#listener = own.#accept(own);
    },
    message: (socket, data) => socket.getUserData().own.#listener?.message(Buffer.from(new Uint8Array(data))),
    ping(socket) {
      const { own } = socket.getUserData();
      own.#unreadPings = socket.getBufferedAmount() === 0 ? 0 : own.#unreadPings + 1;
      if (own.#unreadPings > MOST_UNREAD_PINGS) socket.close();
    },
    drain(socket) {
      const { own } = socket.getUserData();
      own.#hasAdvanced = true;
      // If a large message that is sent within this call does not leave whole, version 20.30 never sends the rest.
      if (socket.getBufferedAmount() === 0 && own.#waiting.length > 0)
        setImmediate(() => own.#socket?.getBufferedAmount() || own.#wake());
    },
    close(socket) {
      const { own } = socket.getUserData();
      own.#socket = undefined;
      own.#wake();
      // `end` calls this before it returns, which its caller should not have to expect.
      queueMicrotask(() => own.#listener?.closed());
    },
  };

  constructor(accept: (socket: Socket) => SocketListener) {
    this.#accept = accept;
  }

  send(text: Buffer): Promise<void> | undefined {
    const socket = this.#socket;
    if (!socket || (socket.send(text, false) === SENT && socket.getBufferedAmount() === 0)) return undefined;
    watch(this);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  close(code: number, reason: string): void {
    this.#socket?.end(code, reason);
  }

  advance(): boolean {
    const hasAdvanced = this.#hasAdvanced;
    this.#hasAdvanced = false;
    return hasAdvanced;
  }

  cutOff(): void {
    this.#socket?.close();
  }

  #wake(): void {
    unwatch(this);
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
