/** An HTTP request and its reply, or a WebSocket, whichever library carries it. */
import type { RequestError } from "../base/errors.ts";
import type { MemoryShare } from "./memory.ts";
import type { RequestHead } from "./operation-context.ts";

export interface Exchange extends RequestHead {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  /** The query string, without its `?`. Valid only until the handler returns. */
  search(): string;
  /** By lower-case name, a character for each byte. An empty one counts as absent. Valid only until the handler returns. */
  header(name: string): string | undefined;
  /** Valid only until the handler returns. */
  headerNames(): Iterable<string>;
  /** The IP address of the other end. Valid only until the handler returns. */
  address(): string;
  /**
   * Must be called before the handler returns. `receive` gets undefined once the body has grown past `limit`, or `memory`
   * has refused it. It is not called if the client leaves first.
   */
  readBody(limit: number, memory: MemoryShare, receive: (body: Buffer | undefined) => void): void;
  /** `headers` alternates names and values. Does nothing if the client has left. */
  reply(status: number, headers: readonly string[], body: Buffer): void;
  /** In place of `reply`, for a body that is written piece by piece. */
  stream(status: number, headers: readonly string[]): Outlet;
  /**
   * In place of `reply`, and before the handler returns: makes a WebSocket of a request that asks for one with this
   * subprotocol. The exchange ends once `accept` has been called. Left out by a transport that has no WebSockets.
   */
  upgrade?(protocol: string, accept: Accept): void;
  /** That of the reply, once it has begun. */
  readonly status: number;
  /** Gives the headers of whichever reply is sent, from that reply's own, as its head is written. */
  amendHeaders: ((own: readonly string[]) => readonly string[]) | undefined;
  /** Called once: when the whole reply is with the operating system, or when the client has left without it. */
  onEnd: ((delivered: boolean) => void) | undefined;
}

/** Both do nothing if the client has left. */
export interface Outlet {
  /**
   * Gives a promise if the client is behind, which resolves when it has caught up or left. Nothing may be written until
   * then. A piece must end where line feeds do no harm, since a transport may have to add some.
   */
  write(piece: Buffer): Promise<void> | undefined;
  end(piece: Buffer): void;
}

/** `headers` are all of the request's, as `Exchange.header` would give them. */
export type Accept = (socket: Socket, headers: ReadonlyMap<string, string>) => SocketListener;

/** Both do nothing once it is closed. */
export interface Socket {
  /** Sends UTF-8 as a text message. Gives a promise if the client is behind, as `Outlet.write` does. */
  send(text: Buffer): Promise<void> | undefined;
  close(code: number, reason: string): void;
}

export interface SocketListener {
  message(data: Buffer): void;
  closed(): void;
}

export const JSON_HEADERS: readonly string[] = ["content-type", "application/json; charset=utf-8"];

/** `format` holds the content type that the client asked for, where that is known. */
export function sendError(
  exchange: Exchange,
  { status = 400, headers, body }: RequestError,
  format = JSON_HEADERS,
): void {
  exchange.reply(status, [...format, ...headers], body);
}
