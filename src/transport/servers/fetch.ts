/** An exchange over the Fetch API's Request and Response. */

import type { Exchange, Outlet } from "../../contracts/exchange.ts";
import type { MemoryShare } from "../../contracts/memory.ts";
import { CLIENT_LEFT } from "../../contracts/operation-context.ts";
import { Chunks, type Handler } from "./server.ts";

export function respond(request: Request, handle: Handler): Promise<Response> {
  return new Promise((resolve) => {
    if (request.bodyUsed)
      throw new TypeError("The request's body has been read. Mount the router before any body parser.");
    if (request.signal.aborted) return resolve(new Response(null, { status: CLIENT_LEFT }));
    handle(new FetchExchange(request, resolve));
  });
}

class FetchExchange implements Exchange {
  readonly method: string;
  readonly path: string;
  onEnd: Exchange["onEnd"];
  amendHeaders: Exchange["amendHeaders"];
  status = 0;
  readonly #request: Request;
  readonly #search: string;
  readonly #respond: (response: Response) => void;
  #ended = false;
  #caughtUp = (): void => {};

  constructor(request: Request, respond: (response: Response) => void) {
    const { pathname, search } = new URL(request.url);
    this.method = request.method;
    this.path = pathname;
    this.#search = search.slice(1);
    this.#request = request;
    this.#respond = respond;
    request.signal.addEventListener("abort", this.#leave);
  }

  search(): string {
    return this.#search;
  }

  header(name: string): string | undefined {
    return this.#request.headers.get(name) || undefined;
  }

  headerNames(): Iterable<string> {
    return this.#request.headers.keys();
  }

  /** A Request does not tell. */
  address(): string {
    return "";
  }

  readBody(limit: number, memory: MemoryShare, receive: (body: Buffer | undefined) => void): void {
    const read = async (): Promise<Buffer | undefined> => {
      const chunks = new Chunks(limit, memory);
      // Cancelling the body would close the connection before the refusal is sent.
      for await (const chunk of this.#request.body?.values({ preventCancel: true }) ?? [])
        if (!chunks.add(Buffer.from(chunk))) return undefined;
      return chunks.join();
    };
    read().then((body) => this.#ended || receive(body), this.#leave);
  }

  reply(status: number, headers: readonly string[], body: Buffer): void {
    this.status = status;
    this.#respond(new Response(body.length > 0 ? body : null, { status, headers: this.#head(headers) }));
    this.#end(true);
  }

  stream(status: number, headers: readonly string[]): Outlet {
    let queue: ReadableStreamDefaultController<Buffer>;
    const body = new ReadableStream<Buffer>({
      start: (controller) => {
        queue = controller;
      },
      pull: () => this.#caughtUp(),
      cancel: this.#leave,
    });
    this.status = status;
    this.#respond(new Response(body, { status, headers: this.#head(headers) }));
    return {
      write: (piece) => {
        if (this.#ended) return undefined;
        queue.enqueue(piece);
        if ((queue.desiredSize ?? 0) > 0) return undefined;
        return new Promise((resolve) => {
          this.#caughtUp = resolve;
        });
      },
      end: (piece) => {
        if (this.#ended) return;
        queue.enqueue(piece);
        queue.close();
        this.#end(true);
      },
    };
  }

  readonly #leave = (): void => {
    if (this.#ended) return;
    this.#respond(new Response(null, { status: CLIENT_LEFT }));
    this.#end(false);
    this.#caughtUp();
  };

  #end(delivered: boolean): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#request.signal.removeEventListener("abort", this.#leave);
    this.onEnd?.(delivered);
  }

  #head(own: readonly string[]): Headers {
    const list = this.amendHeaders?.(own) ?? own;
    const headers = new Headers();
    for (let index = 0; index < list.length; index += 2) headers.append(list[index] ?? "", list[index + 1] ?? "");
    return headers;
  }
}
