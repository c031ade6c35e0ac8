/** WebSockets on node:http. The library is loaded for the first of them. */
import type { IncomingMessage } from "node:http";
import type { WebSocket } from "ws";
import type { Accept, Socket, SocketListener } from "../../contracts/exchange.ts";
import { MESSAGE_SIZE, PING_INTERVAL } from "./server.ts";

const NO_BYTES = Buffer.alloc(0);
/** A socket with more bytes than this still to leave asks its writers to wait. */
const HIGH_WATER = 64 * 1024;

/** Those of one listener. node:http forgets a connection once it is upgraded. */
export class NodeSockets {
  /** Each with whether it has answered its last ping. */
  readonly #open = new Map<WebSocket, boolean>();
  #pings: NodeJS.Timeout | undefined;
  #closed = false;

  /** Resolves once `accept` was called, or the handshake has failed. */
  async upgrade(request: IncomingMessage, protocol: string, accept: Accept): Promise<void> {
    const { WebSocketServer } = await import("ws");
    if (this.#closed) return void request.socket.destroy();
    const options = { noServer: true, clientTracking: false, maxPayload: MESSAGE_SIZE };
    const server = new WebSocketServer({ ...options, handleProtocols: () => protocol });
    const headers = new Map(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    server.handleUpgrade(request, request.socket, NO_BYTES, (socket) =>
      this.#adopt(socket, (own) => accept(own, headers)),
    );
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#pings);
    for (const socket of this.#open.keys()) socket.terminate();
  }

  #adopt(socket: WebSocket, accept: (socket: Socket) => SocketListener): void {
    this.#open.set(socket, true);
    this.#pings ??= setInterval(() => this.#ping(), PING_INTERVAL).unref();
    const listener = accept({
      send(text) {
        if (socket.bufferedAmount + text.length < HIGH_WATER) return void socket.send(text, { binary: false });
        return new Promise((resolve) => socket.send(text, { binary: false }, () => resolve()));
      },
      close: (code, reason) => socket.close(code, reason),
    });
    socket
      // With the default `binaryType`, a message is one Buffer.
      .on("message", (data) => listener.message(data as Buffer))
      .on("pong", () => this.#open.set(socket, true))
      .on("error", () => {})
      .on("close", () => {
        this.#open.delete(socket);
        listener.closed();
      });
  }

  #ping(): void {
    for (const [socket, answered] of this.#open) {
      this.#open.set(socket, false);
      if (answered) socket.ping();
      else socket.terminate();
    }
  }
}
