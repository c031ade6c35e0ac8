/**
 * A location's connections over HTTP/2. They are not undici's, which answers a GOAWAY by dropping the streams that the
 * server has accepted and will finish.
 */
import { type ClientHttp2Session, type ClientHttp2Stream, connect, constants } from "node:http2";
import type { Socket } from "node:net";
import { recordOf } from "../base/header-lists.ts";
import type { FetchHandler } from "./fetch.ts";
import { atEndOfLife, type KeepAlive } from "./keep-alive.ts";

export interface HttpRequest {
  readonly path: string;
  readonly method: string;
  readonly headers: string[];
  readonly body: Buffer;
}

export type OpenSocket = (done: (error: Error | null, socket: Socket | null) => void) => void;

interface Fetch {
  readonly request: HttpRequest;
  readonly handler: FetchHandler;
  stream: ClientHttp2Stream | undefined;
  refusals: number;
}

/** The least that servers are advised to allow on a connection. */
const MOST_STREAMS = 100;
/** A server that refuses a stream has not begun on it (RFC 9113, 8.7), so even a mutation may be sent again. */
const MOST_REFUSALS = 3;
const CLOSED = new Error("the connections were closed");

export class Http2Pool {
  readonly #origin: string;
  readonly #openSocket: OpenSocket;
  readonly #most: number;
  readonly #keepAlive: KeepAlive;
  /** Each open connection, with its number of streams. */
  readonly #streams = new Map<ClientHttp2Session, number>();
  /** Those that take new streams. The others only finish what they have. */
  readonly #taking = new Set<ClientHttp2Session>();
  readonly #waiting = new Set<Fetch>();
  #opening = 0;
  #isDestroyed = false;

  constructor(origin: string, openSocket: OpenSocket, most: number, keepAlive: KeepAlive) {
    this.#origin = origin;
    this.#openSocket = openSocket;
    this.#most = most;
    this.#keepAlive = keepAlive;
  }

  get stats(): { connected: number; queued: number } {
    return { connected: this.#streams.size, queued: this.#waiting.size };
  }

  dispatch(request: HttpRequest, handler: FetchHandler): void {
    const fetch: Fetch = { request, handler, stream: undefined, refusals: 0 };
    this.#waiting.add(fetch);
    handler.onConnect(() => {
      this.#waiting.delete(fetch);
      fetch.refusals = MOST_REFUSALS;
      fetch.stream?.close(constants.NGHTTP2_CANCEL);
    });
    this.#advance();
  }

  async destroy(): Promise<void> {
    this.#isDestroyed = true;
    for (const session of this.#streams.keys()) session.destroy();
    this.#advance();
  }

  #advance(): void {
    if (this.#isDestroyed) return void this.#failWaiting(CLOSED);
    for (const session of this.#taking) {
      if (session.closed || session.destroyed) this.#taking.delete(session);
      else {
        for (const fetch of this.#waiting) {
          if ((this.#streams.get(session) ?? 0) >= MOST_STREAMS) break;
          this.#waiting.delete(fetch);
          this.#send(fetch, session);
        }
      }
    }
    const isWanted = this.#waiting.size > this.#opening * MOST_STREAMS;
    if (isWanted && this.#taking.size + this.#opening < this.#most) this.#open();
  }

  #open(): void {
    this.#opening++;
    this.#openSocket((error, socket) => {
      this.#opening--;
      if (!socket) return void (this.#taking.size + this.#opening === 0 && this.#failWaiting(error ?? CLOSED));
      if (this.#isDestroyed) return void socket.destroy();
      this.#adopt(connect(this.#origin, { createConnection: () => socket, settings: { enablePush: false } }));
      this.#advance();
    });
  }

  #adopt(session: ClientHttp2Session): void {
    const retire = (): void => {
      this.#taking.delete(session);
      this.#count(session, 0);
      this.#advance();
    };
    const timer = atEndOfLife(this.#keepAlive.lifetime, retire);
    this.#streams.set(session, 0);
    this.#taking.add(session);
    session
      // Its streams hear of an error too.
      .on("error", () => {})
      .on("goaway", retire)
      .on("timeout", () => (this.#streams.get(session) === 0 ? retire() : session.setTimeout(this.#keepAlive.idle)))
      .on("close", () => {
        clearTimeout(timer);
        this.#streams.delete(session);
        retire();
      })
      .setTimeout(this.#keepAlive.idle);
    // A fetch under way keeps the process alive by its timer.
    session.unref();
  }

  #send(fetch: Fetch, session: ClientHttp2Session): void {
    const { request, handler } = fetch;
    const own = { ":method": request.method, ":path": request.path, "content-length": request.body.length };
    let stream: ClientHttp2Stream;
    try {
      // Node would end the stream of a GET or a DELETE by itself, before its body is written.
      stream = session.request(Object.assign(recordOf(request.headers), own), { endStream: false });
    } catch (error) {
      return void handler.onError(error instanceof Error ? error : CLOSED);
    }
    fetch.stream = stream;
    this.#count(session, 1);
    let failure: Error | undefined;
    let isAnswered = false;
    stream
      .on("response", (headers, _flags, raw: string[] = []) => {
        isAnswered = true;
        handler.onHeaders(
          Number(headers[":status"]),
          raw.map((text) => Buffer.from(text, "latin1")),
        );
      })
      .on("data", (chunk: Buffer) => handler.onData(chunk))
      .on("error", (error) => {
        failure = error;
      })
      .on("close", () => {
        const wasRefused = !isAnswered && stream.rstCode === constants.NGHTTP2_REFUSED_STREAM;
        if (wasRefused && fetch.refusals++ < MOST_REFUSALS) this.#waiting.add(fetch);
        else if (isAnswered && !failure && stream.rstCode === constants.NGHTTP2_NO_ERROR) handler.onComplete();
        else handler.onError(failure ?? new Error("the stream was closed before its end"));
        this.#count(session, -1);
        this.#advance();
      })
      .end(request.body);
  }

  /** Closes a retired connection once its last stream has ended. */
  #count(session: ClientHttp2Session, change: number): void {
    const before = this.#streams.get(session);
    if (before === undefined) return;
    this.#streams.set(session, before + change);
    if (before + change === 0 && !this.#taking.has(session)) session.close();
  }

  #failWaiting(error: Error): void {
    for (const fetch of this.#waiting) fetch.handler.onError(error);
    this.#waiting.clear();
  }
}
