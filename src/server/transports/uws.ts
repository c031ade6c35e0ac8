/** The transport on uWebSockets.js. */
import { once } from "node:events";
import { STATUS_CODES } from "node:http";
import { type AddressInfo, createServer } from "node:net";
import { type Address, Chunks, type Exchange, type Transport } from "../transport.ts";
import type { UwsLibrary, UwsRequest, UwsResponse } from "./uws-library.ts";

/** `end` copies what the socket does not take at once and cannot tell when that has left, so larger replies avoid it. */
const SMALL_REPLY = 8 * 1024;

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
        .any("/*", (response, request) => handler(new UwsExchange(request, response, isKeptAlive)));
      const socket = await new Promise((resolve) => app.listen(address.host, address.port, resolve));
      if (!socket) throw new Error("the port was taken just now");
      return {
        address,
        endKeepAlive() {
          keepAlive = false;
        },
        close: () => app.close(),
      };
    },
  };
}

/** The library would share a port with another process in silence, and gives no reason when it fails. Node does neither. */
async function claim({ host, port }: Address): Promise<Address> {
  const probe = createServer((socket) => socket.destroy());
  await once(probe.listen({ host, port }), "listening");
  // A server on a port has an address of this kind.
  const bound = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return { host: bound.address, port: bound.port, shared: {} };
}

class UwsExchange implements Exchange {
  readonly method: string;
  readonly path: string;
  onEnd: Exchange["onEnd"];
  readonly #request: UwsRequest;
  readonly #response: UwsResponse;
  readonly #isKeptAlive: () => boolean;
  #ended = false;

  constructor(request: UwsRequest, response: UwsResponse, isKeptAlive: () => boolean) {
    this.method = request.getCaseSensitiveMethod();
    this.path = request.getUrl();
    this.#request = request;
    this.#response = response;
    this.#isKeptAlive = isKeptAlive;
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
      const chunk = Buffer.from(lent);
      // A body that comes whole is read where it lies.
      if (isLast && !chunks && chunk.length <= limit) return receive(chunk);
      chunks ??= new Chunks(limit);
      refused = !chunks.add(Buffer.from(chunk));
      if (refused) receive(undefined);
      else if (isLast) receive(chunks.join());
    });
  }

  reply(status: number, headers: readonly string[], body: Buffer): void {
    if (this.#ended) return;
    const response = this.#response;
    response.cork(() => {
      if (status !== 200) response.writeStatus(`${status} ${STATUS_CODES[status]}`);
      for (let index = 0; index < headers.length; index += 2) {
        response.writeHeader(headers[index] ?? "", headers[index + 1] ?? "");
      }
      if (!this.#isKeptAlive()) response.writeHeader("connection", "close");
      if (this.method === "HEAD") response.endWithoutBody(body.length);
      else if (body.length <= SMALL_REPLY) response.end(body);
      else return this.#writeLarge(body);
      this.#end(true);
    });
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
    this.onEnd?.(delivered);
  }
}
