/** The transport that runs wherever Node does. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Chunks, type Exchange, type Transport } from "../transport.ts";

const SERVER_OPTIONS = {
  // Longer than load balancers keep an idle connection, so that they never send on one that is being closed.
  keepAliveTimeout: 75_000,
  // A client that never finishes its request must give its place in `limits.inflight` back.
  requestTimeout: 60_000,
  headersTimeout: 30_000,
  connectionsCheckingInterval: 5000,
  maxHeaderSize: 32 * 1024,
};
/** The same for a client that stops reading its reply. */
const STALL_TIME = 60_000;

export const nodeTransport: Transport = {
  name: "node:http",
  async listen({ host, port, shared }, handler) {
    let keepAlive = true;
    const isKeptAlive = (): boolean => keepAlive;
    const server = createServer(SERVER_OPTIONS, (request, response) =>
      handler(new NodeExchange(request, response, isKeptAlive)),
    );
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
      },
    };
  },
};

/** Node 20 has no `reusePort`, so threads accept from one socket. Nothing public gives its descriptor, and Windows has none. */
function descriptorOf(server: Server): number | undefined {
  const fd: unknown = Reflect.get(server, "_handle")?.fd;
  return typeof fd === "number" && fd >= 0 ? fd : undefined;
}

class NodeExchange implements Exchange {
  readonly method: string;
  readonly path: string;
  onEnd: Exchange["onEnd"];
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #isKeptAlive: () => boolean;

  constructor(request: IncomingMessage, response: ServerResponse, isKeptAlive: () => boolean) {
    const { method = "", url = "", socket } = request;
    const mark = url.indexOf("?");
    this.method = method;
    this.path = mark < 0 ? url : url.slice(0, mark);
    this.#request = request;
    this.#response = response;
    this.#isKeptAlive = isKeptAlive;

    const end = (): void => {
      const { onEnd } = this;
      this.onEnd = undefined;
      onEnd?.(response.writableEnded);
    };
    response.on("close", end);
    // A pipelined reply has no socket until its turn, and is told nothing if the connection closes before that.
    if (!response.socket) {
      socket.setMaxListeners(0).once("close", end);
      response.once("close", () => socket.off("close", end));
    }
  }

  search(): string {
    return this.#request.url?.slice(this.path.length + 1) ?? "";
  }

  header(name: string): string | undefined {
    const value = this.#request.headers[name];
    return (typeof value === "string" && value) || undefined;
  }

  address(): string {
    return this.#request.socket.remoteAddress ?? "";
  }

  readBody(limit: number, receive: (body: Buffer | undefined) => void): void {
    const chunks = new Chunks(limit);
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
    response.writeHead(status, [...headers, "content-length", String(body.length)]).end(body);
    if (response.socket?.writableLength) response.setTimeout(STALL_TIME);
  }
}
