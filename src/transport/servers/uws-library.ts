/** Finds uWebSockets.js, and says what we use of it. Its package is not sure to be there to give types. */
import { createRequire } from "node:module";

export interface UwsLibrary {
  App(): UwsApp;
  _cfg?(setting: string): void;
}

export interface UwsApp {
  any(pattern: string, handler: (response: UwsResponse, request: UwsRequest) => void): UwsApp;
  ws<Own>(pattern: string, behavior: UwsBehavior<Own>): UwsApp;
  listen(host: string, port: number, done: (socket: object | false) => void): UwsApp;
  close(): void;
}

/** Valid only during the call that gives it. */
export interface UwsRequest {
  getCaseSensitiveMethod(): string;
  getUrl(): string;
  getQuery(): string | undefined;
  getHeader(name: string): string;
  forEach(visit: (name: string, value: string) => void): void;
}

/** Must not be touched once it has ended or was aborted. */
export interface UwsResponse {
  getRemoteAddressAsText(): ArrayBuffer;
  onAborted(listener: () => void): void;
  /** The chunk is valid only during the call. */
  onData(listener: (chunk: ArrayBuffer, isLast: boolean) => void): void;
  onWritable(listener: (offset: number) => boolean): void;
  cork(write: () => void): void;
  writeStatus(status: string): void;
  writeHeader(name: string, value: string | Buffer): void;
  /** Whether the socket took all of it. */
  write(piece: Buffer): boolean;
  upgrade(data: { own: unknown }, key: string, protocol: string, extensions: string, context: object): void;
  end(body: Buffer): void;
  endWithoutBody(length: number): void;
  tryEnd(rest: Buffer, total: number): [accepted: boolean, done: boolean];
  /** How many bytes of the body `tryEnd` has taken. */
  getWriteOffset(): number;
  /** Closes the connection at once, which aborts the response. */
  close(): void;
}

export interface UwsBehavior<Own> {
  readonly maxPayloadLength: number;
  /** In seconds. */
  readonly idleTimeout: number;
  readonly maxBackpressure: number;
  upgrade(response: UwsResponse, request: UwsRequest, context: object): void;
  open(socket: UwsWebSocket<Own>): void;
  message(socket: UwsWebSocket<Own>, data: ArrayBuffer): void;
  ping(socket: UwsWebSocket<Own>): void;
  drain(socket: UwsWebSocket<Own>): void;
  close(socket: UwsWebSocket<Own>): void;
}

/** Must not be touched after its `close` has been called. */
export interface UwsWebSocket<Own> {
  getUserData(): { own: Own };
  getBufferedAmount(): number;
  send(message: Buffer, isBinary: boolean): number;
  end(code: number, reason: string): void;
  close(): void;
}

const { platform, arch, versions } = process;

const CANDIDATES = [
  { name: "uWebSockets.js", module: "uWebSockets.js" },
  { name: "uWebSockets.js 20.30", module: `#uws/uws_${platform}_${arch}_${versions.modules}.node` },
];

/** What an operator must know of the build that has this name. */
export function shortfallOf(name: string): string {
  const heads = name.endsWith("20.30") ? ", nor a head of over 4 kB that arrives in pieces" : "";
  return `${name} does not answer HTTP/1.0, which nginx sends by default${heads}. If you need that, set listen.transport to http`;
}

export function findUws(): { name: string; library: UwsLibrary } | undefined {
  // Newer builds read this once, as they load. Their own limit of 4 kB is too small for many tokens and cookies.
  process.env.UWS_HTTP_MAX_HEADERS_SIZE ??= String(32 * 1024);
  const require = createRequire(import.meta.url);
  for (const { name, module } of CANDIDATES) {
    try {
      return { name, library: require(module) };
    } catch {
      // It is not installed, or not built for this system.
    }
  }
  return undefined;
}
