/** The transport that runs wherever Node does. */
import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { nodeHttp } from "../../base/node-http.ts";
import type { Accept, Exchange, Outlet } from "../../contracts/exchange.ts";
import type { MemoryShare } from "../../contracts/memory.ts";
import { STALL_TIME } from "./backlogs.ts";
import { NodeSockets } from "./node-socket.ts";
import { Chunks, type Transport } from "./server.ts";

/**
 * Node gives every request that offers an upgrade to the listener for upgrades, without its body. Java's client offers
 * HTTP/2 with each POST, so all offers but that of a WebSocket are hidden from it.
 */
class Request extends nodeHttp.IncomingMessage {
  declare offersUpgrade: boolean;

  get upgrade(): boolean {
    if (!this.offersUpgrade || this.method !== "GET") return this.offersUpgrade && this.method === "CONNECT";
    return this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

const SERVER_OPTIONS = {
  IncomingMessage: Request,
  // Longer than load balancers keep an idle connection, so that they never send on one that is being closed.
  keepAliveTimeout: 75_000,
  // A client that never finishes its request must give its place in `limits.inflight` back.
  requestTimeout: 60_000,
  headersTimeout: 30_000,
  connectionsCheckingInterval: 5000,
  maxHeaderSize: 32 * 1024,
};

export const nodeTransport: Transport = {
  name: "node:http",
  async listen({ host, port, shared }, handler) {
    let keepAlive = true;
    const isKeptAlive = (): boolean => keepAlive;
    const server = nodeHttp.createServer(SERVER_OPTIONS, (request, response) =>
      handler(new NodeExchange(request, response, isKeptAlive)),
    );
    const sockets = new NodeSockets();
    server.on("upgrade", (request: IncomingMessage, _: unknown, early: Buffer) => {
      const socket = request.socket.on("error", () => {});
      if (early.length > 0) socket.unshift(early);
      // It may be refused, like any other request.
      const response = new nodeHttp.ServerResponse(request).on("finish", () => socket.destroySoon());
      response.shouldKeepAlive = false;
      try {
        response.assignSocket(socket);
      } catch {
        // It came while the reply to an earlier request was under way.
        return void socket.destroy();
      }
      handler(new NodeExchange(request, response, isKeptAlive, sockets));
    });
    if (shared && shared.fd === undefined)
      throw new Error("node:http cannot share a port among threads on this system");
    await once(server.listen(shared ? { fd: shared.fd } : { host, port }), "listening");
    // A server on a port has an address of this kind.
    const bound = server.address() as AddressInfo;
    return {
      address: { host: bound.address, port: bound.port, shared: { fd: descriptorOf(server) } },
      endKeepAlive() {
        keepAlive = false;
      },
      close() {
        server.close();
        server.closeAllConnections();
        sockets.close();
      },
    };
  },
};

/** Node 20 has no `reusePort`, so threads accept from one socket. Nothing public gives its descriptor, and Windows has none. */
function descriptorOf(server: Server): number | undefined {
  const fd: unknown = Reflect.get(server, "_handle")?.fd;
  return typeof fd === "number" && fd >= 0 ? fd : undefined;
}

/** A pipelined reply has no socket yet, and its time starts with its turn. */
function boundStall(response: ServerResponse): void {
  if (!response.socket || response.socket.writableLength > 0) response.setTimeout(STALL_TIME);
}

class NodeExchange implements Exchange {
  readonly method: string;
  readonly path: string;
  onEnd: Exchange["onEnd"];
  amendHeaders: Exchange["amendHeaders"];
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #isKeptAlive: () => boolean;
  /** Given for a request that asks for a WebSocket. */
  readonly #sockets: NodeSockets | undefined;

  constructor(request: IncomingMessage, response: ServerResponse, isKeptAlive: () => boolean, sockets?: NodeSockets) {
    const { method = "", url = "", socket } = request;
    const mark = url.indexOf("?");
    this.method = method;
    this.path = mark < 0 ? url : url.slice(0, mark);
    this.#request = request;
    this.#response = response;
    this.#isKeptAlive = isKeptAlive;
    this.#sockets = sockets;

    const end = (): void => this.#end(response.writableEnded);
    response.on("close", end);
    // A pipelined reply has no socket until its turn, and is told nothing if the connection closes before that.
    if (!response.socket) {
      socket.setMaxListeners(0).once("close", end);
      response.once("close", () => socket.off("close", end));
    }
  }

  get status(): number {
    return this.#response.statusCode;
  }

  search(): string {
    return this.#request.url?.slice(this.path.length + 1) ?? "";
  }

  header(name: string): string | undefined {
    const value = this.#request.headers[name];
    return (typeof value === "string" && value) || undefined;
  }

  headerNames(): Iterable<string> {
    return Object.keys(this.#request.headers);
  }

  address(): string {
    return this.#request.socket.remoteAddress ?? "";
  }

  readBody(limit: number, memory: MemoryShare, receive: (body: Buffer | undefined) => void): void {
    const chunks = new Chunks(limit, memory);
    const request = this.#request;
    const onEnd = (): void => receive(chunks.join());
    const onData = (chunk: Buffer): void => {
      if (chunks.add(chunk)) return;
      request.off("data", onData).off("end", onEnd);
      receive(undefined);
    };
    request.on("data", onData).on("end", onEnd);
  }

  reply(status: number, headers: readonly string[], body: Buffer): void {
    const response = this.#response;
    if (response.destroyed) return;
    if (!this.#isKeptAlive()) response.shouldKeepAlive = false;
    response
      .writeHead(status, [...(this.amendHeaders?.(headers) ?? headers), "content-length", String(body.length)])
      .end(body);
    boundStall(response);
  }

  stream(status: number, headers: readonly string[]): Outlet {
    const response = this.#response;
    if (!this.#isKeptAlive()) response.shouldKeepAlive = false;
    response.writeHead(status, [...(this.amendHeaders?.(headers) ?? headers)]);
    return {
      write(piece) {
        if (response.destroyed || response.write(piece)) return undefined;
        return new Promise((resolve) => {
          const caughtUp = (): void => {
            response.off("drain", caughtUp).off("close", caughtUp).setTimeout(0);
            resolve();
          };
          response.on("drain", caughtUp).on("close", caughtUp).setTimeout(STALL_TIME);
        });
      },
      end(piece) {
        if (!response.destroyed) response.end(piece);
        boundStall(response);
      },
    };
  }

  upgrade(protocol: string, accept: Accept): void {
    if (!this.#sockets) return void this.reply(400, [], Buffer.alloc(0));
    this.#response.statusCode = 101;
    this.#response.detachSocket(this.#request.socket);
    this.#sockets.upgrade(this.#request, protocol, accept).then(() => this.#end(true));
  }

  #end(delivered: boolean): void {
    const { onEnd } = this;
    this.onEnd = undefined;
    onEnd?.(delivered);
  }
}
