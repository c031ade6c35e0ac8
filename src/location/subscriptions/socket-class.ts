/**
 * The WebSocket that graphql-ws is given. It stands between that library and the wire, for two reasons:
 *
 * - graphql-ws would parse and print each payload, which changes the digits of numbers. So on its side a payload stays
 *   JSON text: a request's in `query`, and a reply's in `message`.
 * - The older subprotocol differs from the one that it speaks in little more than the names of messages.
 */
import type * as Ws from "ws";
import type { Bytes } from "../../base/bytes.ts";
import { scanJson } from "../../base/json/scan.ts";
import { LIST } from "../../base/json/tape.ts";
import { lazyPackage } from "../../base/lazy-package.ts";
import { isRecord } from "../../base/records.ts";
import { USER_AGENT } from "../../base/version.ts";
import { opener } from "../http.ts";
import type { Headers, Publisher } from "./protocol.ts";

const loadWs = lazyPackage<typeof Ws>("ws");

/** An event that is too large by up to this is still read, which tells whose it is and keeps the connection. */
const LARGEST_EXCESS = 64 << 20;
export const FORBIDDEN = 4403;

/** Each one's name, and its words for the messages `subscribe`, `next` and the client's `complete`. */
const SUBPROTOCOLS = {
  ws: { name: "graphql-transport-ws", subscribe: "subscribe", next: "next", complete: "complete", hasPing: true },
  // That of subscriptions-transport-ws.
  "legacy-ws": { name: "graphql-ws", subscribe: "start", next: "data", complete: "stop", hasPing: false },
};

export type Subprotocol = keyof typeof SUBPROTOCOLS;

interface SocketSettings {
  readonly words: (typeof SUBPROTOCOLS)[Subprotocol];
  readonly options: Ws.ClientOptions;
  readonly onMade: (socket: Ws.WebSocket) => void;
}

/** One class serves all connections. One for each would take 4 kB more, and make every call on a socket a slow one. */
let sharedClass: ReturnType<typeof defineClass> | undefined;

export function socketClass(
  { url, connect, responseSize }: Publisher,
  subprotocol: Subprotocol,
  headers: Headers,
  onMade: (socket: Ws.WebSocket) => void,
): unknown {
  const open = opener(url, connect);
  const createConnection = (_: unknown, done: Parameters<typeof open>[0]): void => open(done);
  const options = {
    headers: { ...USER_AGENT, ...headers },
    maxPayload: responseSize + LARGEST_EXCESS,
    perMessageDeflate: false,
    // node:http lets the connection come later, through the callback, which the types of ws do not know.
    createConnection: createConnection as never,
  };
  sharedClass ??= defineClass();
  return sharedClass.bind(undefined, { words: SUBPROTOCOLS[subprotocol], options, onMade });
}

function defineClass(): new (settings: SocketSettings, address: string) => Ws.WebSocket {
  return class extends loadWs().WebSocket {
    readonly #words: SocketSettings["words"];

    constructor({ words, options, onMade }: SocketSettings, address: string) {
      super(address, words.name, options);
      this.#words = words;
      this.on("error", () => {});
      Object.defineProperty(this, "onmessage", { value: null, writable: true });
      this.on("message", (data: Buffer) => this.#receive(data));
      if (!words.hasPing) this.on("pong", () => this.#hand({ type: "pong" }));
      onMade(this);
    }

    override send(json: string): void {
      const words = this.#words;
      const { id, type, payload } = JSON.parse(json);
      const start = `{"id":${JSON.stringify(id)},"type":`;
      if (type === "subscribe") this.#write(`${start}"${words.subscribe}","payload":${payload.query}}`);
      else if (type === "complete") this.#write(`${start}"${words.complete}"}`);
      else if (type === "ping" && !words.hasPing) this.ping();
      else this.#write(json);
    }

    #write(message: Bytes): void {
      super.send(Buffer.from(message, "latin1"), { binary: false });
    }

    #receive(data: Buffer): void {
      const members = scanJson(data)?.members();
      const [id, type] = [members?.get("id")?.text(), members?.get("type")?.text()];
      const payload = members?.get("payload");
      const json = payload?.json() ?? "null";
      if (type === this.#words.next) this.#hand({ id, type: "next", payload: { message: json } });
      // The older subprotocol has one error where the newer has a list.
      else if (type === "error")
        this.#hand({ id, type, payload: [{ message: payload?.kind === LIST ? json : `[${json}]` }] });
      else if (type === "connection_error") this.close(FORBIDDEN, "connection_error");
      // The older subprotocol's sign of life needs no answer.
      else if (type !== "ka") this.#hand({ id, type });
    }

    /** graphql-ws takes a parsed message as well as text, which the types of ws do not know. */
    #hand(message: object): void {
      this.onmessage?.({ data: message } as never);
    }
  };
}

/** The JSON that a result or an error stands for, as graphql-ws hands it on. */
export const payloadOf = (kept: unknown): Bytes => String(isRecord(kept) && kept.message);
