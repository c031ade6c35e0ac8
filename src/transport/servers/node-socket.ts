/** WebSockets on node:http. The library is loaded for the first of them. */
import type { IncomingMessage } from "node:http";
import type { Socket as Connection } from "node:net";
import type { WebSocket, WebSocketServer } from "ws";
import { lazyPackage } from "../../base/lazy-package.ts";
import type { Accept, Socket, SocketListener } from "../../contracts/exchange.ts";
import { type Backlog, unwatch, watch } from "./backlogs.ts";
import { MESSAGE_SIZE, MOST_UNREAD_PINGS, PING_INTERVAL } from "./server.ts";

const loadWs = lazyPackage<{ WebSocketServer: typeof WebSocketServer }>("ws");

const NO_BYTES = Buffer.alloc(0);
const AS_TEXT = { binary: false };

/** Those of one listener. node:http forgets a connection once it is upgraded. */
export class NodeSockets {
  readonly #open = new Set<NodeSocket>();
  #pings: NodeJS.Timeout | undefined;
  #closed = false;

  /** Resolves once `accept` was called, or the handshake has failed. */
  async upgrade(request: IncomingMessage, protocol: string, accept: Accept): Promise<void> {
    const ws = await Promise.resolve()
      .then(loadWs)
      .catch(() => {});
    if (!ws || this.#closed) return void request.socket.destroy();
    const options = { noServer: true, clientTracking: false, maxPayload: MESSAGE_SIZE };
    const server = new ws.WebSocketServer({ ...options, handleProtocols: () => protocol });
    const headers = new Map(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    server.handleUpgrade(request, request.socket, NO_BYTES, (socket) =>
      this.#adopt(socket, request.socket, (own) => accept(own, headers)),
    );
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#pings);
    for (const socket of this.#open) socket.cutOff();
  }

  #adopt(socket: WebSocket, connection: Connection, accept: (socket: Socket) => SocketListener): void {
    const own = new NodeSocket(socket, connection);
    this.#open.add(own);
    this.#pings ??= setInterval(() => this.#ping(), PING_INTERVAL).unref();
    const listener = accept(own);
    socket
      // With the default `binaryType`, a message is one Buffer.
      .on("message", (data) => listener.message(data as Buffer))
      .on("ping", () => own.pinged())
      .on("pong", () => own.answered())
      .on("error", () => {})
      .on("close", () => {
        this.#open.delete(own);
        own.wake();
        listener.closed();
      });
  }

  #ping(): void {
    for (const socket of this.#open) socket.ping();
  }
}

class NodeSocket implements Socket, Backlog {
  readonly #socket: WebSocket;
  readonly #connection: Connection;
  #waiting: (() => void)[] | undefined;
  #hasAnswered = true;
  #unreadPings = 0;
  #sent = 0;
  /** How many messages have not been reported as written. */
  #unwritten = 0;
  readonly #written = (): void => {
    if (--this.#unwritten === 0 && this.#waiting) this.wake();
  };

  constructor(socket: WebSocket, connection: Connection) {
    this.#socket = socket;
    this.#connection = connection;
  }

  send(text: Buffer): Promise<void> | undefined {
    const socket = this.#socket;
    if (socket.readyState !== socket.OPEN) return undefined;
    this.#unwritten++;
    socket.send(text, AS_TEXT, this.#written);
    if (socket.bufferedAmount === 0) return undefined;
    watch(this);
    return new Promise((resolve) => {
      this.#waiting ??= [];
      this.#waiting.push(resolve);
    });
  }

  close(code: number, reason: string): void {
    this.#socket.close(code, reason);
  }

  advance(): boolean {
    const before = this.#sent;
    // Nothing public tells how much of one large write has left.
    const handle = Reflect.get(this.#connection, "_handle");
    this.#sent = handle ? handle.bytesWritten - handle.writeQueueSize : before;
    return this.#sent > before;
  }

  cutOff(): void {
    this.#socket.terminate();
  }

  /** A client that is behind cannot see a ping, and is judged by whether it reads. */
  ping(): void {
    if (this.#waiting) return;
    if (this.#hasAnswered) this.#socket.ping();
    else this.cutOff();
    this.#hasAnswered = false;
  }

  answered(): void {
    this.#hasAnswered = true;
  }

  pinged(): void {
    this.#unreadPings = this.#socket.bufferedAmount === 0 ? 0 : this.#unreadPings + 1;
    if (this.#unreadPings > MOST_UNREAD_PINGS) this.cutOff();
  }

  wake(): void {
    unwatch(this);
    this.#hasAnswered = true;
    for (const resolve of this.#waiting ?? []) resolve();
    this.#waiting = undefined;
  }
}
