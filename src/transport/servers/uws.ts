/** The transport on uWebSockets.js. */
import { STATUS_CODES } from "node:http";
import type { Accept, Exchange, Outlet } from "../../contracts/exchange.ts";
import { claim } from "./claim.ts";
import { Chunks, type Transport } from "./server.ts";
import type { UwsLibrary, UwsRequest, UwsResponse } from "./uws-library.ts";
import { UwsSocket } from "./uws-socket.ts";

/** `end` copies what the socket does not take at once and cannot tell when that has left, so larger replies avoid it. */
const SMALL_REPLY = 8 * 1024;
const LINE_FEED = Buffer.from("\n");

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
  moreHeaders: Exchange["moreHeaders"];
  readonly #request: UwsRequest;
  readonly #response: UwsResponse;
  readonly #isKeptAlive: () => boolean;
  /** Given for a request that asks for a WebSocket. */
  readonly #context: object | undefined;
  #ended = false;
  #caughtUp: (() => void) | undefined;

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
    return this.#request.getHeader(name) || undefined;
  }

  address(): string {
    return Buffer.from(this.#response.getRemoteAddressAsText()).toString("latin1");
  }

  readBody(limit: number, receive: (body: Buffer | undefined) => void): void {
    let chunks: Chunks | undefined;
    let refused = false;
    this.#response.onData((lent, isLast) => {
      if (refused) return;
      // The library takes its memory back, so this is a copy.
      const chunk = Buffer.from(new Uint8Array(lent));
      if (isLast && !chunks && chunk.length <= limit) return receive(chunk);
      chunks ??= new Chunks(limit);
      refused = !chunks.add(chunk);
      if (refused) receive(undefined);
      else if (isLast) receive(chunks.join());
    });
  }

  reply(status: number, headers: readonly string[], body: Buffer): void {
    if (this.#ended) return;
    this.status = status;
    const response = this.#response;
    response.cork(() => {
      this.#writeHead(status, headers);
      if (this.method === "HEAD") response.endWithoutBody(body.length);
      else if (body.length <= SMALL_REPLY) response.end(body);
      else return this.#writeLarge(body);
      this.#end(true);
    });
  }

  stream(headers: readonly string[]): Outlet {
    const response = this.#response;
    const write = (piece: Buffer): boolean => {
      let taken = true;
      if (!this.#ended)
        response.cork(() => {
          taken = response.write(piece);
        });
      return taken;
    };
    if (!this.#ended) response.cork(() => this.#writeHead(200, headers));
    // While it has this listener, the library sends what it has kept back only along with another write.
    const flush = (): boolean => {
      if (write(LINE_FEED)) this.#wake();
      return true;
    };
    if (!this.#ended) response.onWritable(flush);
    return {
      write: (piece) => {
        if (write(piece)) return undefined;
        return new Promise((resolve) => {
          this.#caughtUp = resolve;
        });
      },
      end: (piece) => {
        if (this.#ended) return;
        response.cork(() => {
          response.end(piece);
          this.#end(true);
        });
      },
    };
  }

  upgrade(protocol: string, accept: Accept): void {
    if (!this.#context) return void this.reply(400, [], Buffer.alloc(0));
    const key = this.#request.getHeader("sec-websocket-key");
    const headers = new Map<string, string>();
    this.#request.forEach((name, value) => void (headers.has(name) || headers.set(name, value)));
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

  #wake(): void {
    this.#caughtUp?.();
    this.#caughtUp = undefined;
  }

  #writeHead(status: number, own: readonly string[]): void {
    const headers = this.moreHeaders ? [...own, ...this.moreHeaders()] : own;
    const response = this.#response;
    if (status !== 200) response.writeStatus(`${status} ${STATUS_CODES[status]}`);
    for (let index = 0; index < headers.length; index += 2) {
      response.writeHeader(headers[index] ?? "", headers[index + 1] ?? "");
    }
    if (!this.#isKeptAlive()) response.writeHeader("connection", "close");
  }

  #writeLarge(body: Buffer): void {
    const writeFrom = (offset: number): boolean => {
      const [accepted, done] = this.#response.tryEnd(offset === 0 ? body : body.subarray(offset), body.length);
      if (done) this.#end(true);
      return accepted;
    };
    writeFrom(0);
    if (!this.#ended) this.#response.onWritable(writeFrom);
  }

  #end(delivered: boolean): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#wake();
    this.onEnd?.(delivered);
  }
}
