/** The transport on uWebSockets.js. */
import { nodeHttp } from "../../base/node-http.ts";
import type { Accept, Exchange, Outlet } from "../../contracts/exchange.ts";
import type { MemoryShare } from "../../contracts/memory.ts";
import { claim } from "./claim.ts";
import { Chunks, type Transport } from "./server.ts";
import { asWritten, readHeader, readHeaderNames, readHeaders } from "./uws-headers.ts";
import type { UwsLibrary, UwsRequest, UwsResponse } from "./uws-library.ts";
import { type UwsOutput, UwsRest, UwsStream } from "./uws-output.ts";
import { UwsSocket } from "./uws-socket.ts";

/**
 * Nothing tells whether a reply without a body has left, so a client that never reads could pile them up. One in so many
 * closes its connection, by chance, so that no client can steer clear of it.
 */
const CLOSING_ODDS = 256;
const GONE: Outlet = { write: () => undefined, end() {} };

export function uwsTransport(name: string, library: UwsLibrary): Transport {
  return {
    name,
    async listen(wanted, handler) {
      const address = wanted.shared ? wanted : await claim(wanted);
      let keepAlive = true;
      const isKeptAlive = (): boolean => keepAlive;
      // Leaves out the header that names the library.
      library._cfg?.("silent");
      const app = library
        .App()
        .ws("/*", {
          ...UwsSocket.behavior,
          upgrade: (response, request, context) => handler(new UwsExchange(request, response, isKeptAlive, context)),
        })
        .any("/*", (response, request) => handler(new UwsExchange(request, response, isKeptAlive)));
      const socket = await new Promise((resolve) => app.listen(address.host, address.port, resolve));
      if (!socket) throw new Error("the port was taken just now");
      const close = (): void => {
        process.off("exit", close);
        app.close();
      };
      // A thread that ends while it listens would abort the process.
      process.on("exit", close);
      return {
        address,
        endKeepAlive() {
          keepAlive = false;
        },
        close,
      };
    },
  };
}

class UwsExchange implements Exchange {
  readonly method: string;
  readonly path: string;
  status = 200;
  onEnd: Exchange["onEnd"];
  amendHeaders: Exchange["amendHeaders"];
  readonly #request: UwsRequest;
  readonly #response: UwsResponse;
  readonly #isKeptAlive: () => boolean;
  /** Given for a request that asks for a WebSocket. */
  readonly #context: object | undefined;
  #ended = false;
  #output: UwsOutput | undefined;

  constructor(request: UwsRequest, response: UwsResponse, isKeptAlive: () => boolean, context?: object) {
    this.method = request.getCaseSensitiveMethod();
    this.path = request.getUrl();
    this.#request = request;
    this.#response = response;
    this.#isKeptAlive = isKeptAlive;
    this.#context = context;
    response.onAborted(() => this.#end(false));
  }

  search(): string {
    return this.#request.getQuery() ?? "";
  }

  header(name: string): string | undefined {
    return readHeader(this.#request, name);
  }

  headerNames(): Iterable<string> {
    return readHeaderNames(this.#request);
  }

  address(): string {
    return Buffer.from(this.#response.getRemoteAddressAsText()).toString("latin1");
  }

  readBody(limit: number, memory: MemoryShare, receive: (body: Buffer | undefined) => void): void {
    let chunks: Chunks | undefined;
    let refused = false;
    this.#response.onData((lent, isLast) => {
      if (refused) return;
      // The library takes its memory back, so this is a copy.
      const chunk = Buffer.from(new Uint8Array(lent));
      if (isLast && !chunks && chunk.length <= limit) return receive(memory.hold(chunk.length) ? chunk : undefined);
      chunks ??= new Chunks(limit, memory);
      refused = !chunks.add(chunk);
      if (refused) receive(undefined);
      else if (isLast) receive(chunks.join());
    });
  }

  reply(status: number, headers: readonly string[], body: Buffer): void {
    if (this.#ended) return;
    this.status = status;
    if (this.method === "HEAD" || body.length === 0) return void this.#replyWithoutBody(status, headers, body.length);
    const response = this.#response;
    response.cork(() => {
      this.#writeHead(status, headers);
      // Unlike `end`, this fails behind an earlier reply that is unread. A further request then closes the connection.
      if (response.tryEnd(body, body.length)[1]) this.#end(true);
      else this.#output = new UwsRest(response, body, () => this.#end(true));
    });
  }

  stream(status: number, headers: readonly string[]): Outlet {
    if (this.#ended) return GONE;
    this.status = status;
    this.#response.cork(() => this.#writeHead(status, headers));
    const stream = new UwsStream(this.#response, () => this.#end(true));
    this.#output = stream;
    return stream;
  }

  upgrade(protocol: string, accept: Accept): void {
    if (!this.#context) return void this.reply(400, [], Buffer.alloc(0));
    const key = this.#request.getHeader("sec-websocket-key");
    const headers = readHeaders(this.#request);
    this.status = 101;
    this.#response.upgrade(
      { own: new UwsSocket((socket) => accept(socket, headers)) },
      key,
      protocol,
      "",
      this.#context,
    );
    this.#end(true);
  }

  #writeHead(status: number, own: readonly string[]): void {
    const headers = this.amendHeaders?.(own) ?? own;
    const response = this.#response;
    if (status !== 200) response.writeStatus(`${status} ${nodeHttp.STATUS_CODES[status] ?? ""}`);
    for (let index = 0; index < headers.length; index += 2) {
      const value = headers[index + 1] ?? "";
      response.writeHeader(headers[index] ?? "", value === own[index + 1] ? value : asWritten(value));
    }
    if (!this.#isKeptAlive()) response.writeHeader("connection", "close");
  }

  #replyWithoutBody(status: number, headers: readonly string[], length: number): void {
    const response = this.#response;
    const isLast = Math.random() * CLOSING_ODDS < 1;
    response.cork(() => {
      this.#writeHead(status, headers);
      if (!isLast) return response.endWithoutBody(length);
      // An ended response cannot be closed, so the head gets its empty line by hand.
      response.writeHeader("content-length", String(length));
      response.writeHeader("connection", "close\r\n");
    });
    if (!isLast) return void this.#end(true);
    // Closing it now would drop what the library has gathered to send.
    setImmediate(() => {
      if (this.#ended) return;
      this.#end(true);
      response.close();
    });
  }

  #end(delivered: boolean): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#output?.ended();
    this.onEnd?.(delivered);
  }
}
