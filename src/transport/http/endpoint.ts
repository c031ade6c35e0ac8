/** GraphQL over HTTP: turns an exchange into requests of the graph, and their outcomes into a reply. */

import type { Exchange } from "../../contracts/exchange.ts";
import { Client } from "../../contracts/operation-context.ts";
import type { Admission, Gate, Identity } from "../../features/auth/gate.ts";
import { Streams } from "../../features/limits/streams.ts";
import { type DocumentSettings, Documents } from "../../features/persisted-documents/documents.ts";
import type { StartTrace, Trace } from "../../features/telemetry/trace.ts";
import { Files } from "../../location/files.ts";
import type { Outcome } from "../../pipeline/request.ts";
import { type Executor, type Manner, type Run, runner } from "../../pipeline/run.ts";
import type { Refusal } from "../../plan/jobs.ts";
import { openWebSocket, type WebSocketSettings } from "../websocket/handshake.ts";
import { type Encoding, encodingFor, replyCompressed } from "./compression.ts";
import { type Accepted, acceptedBy, GRAPHQL_HEADERS, isForm, isJson } from "./media-types.ts";
import { type Parameters, parametersOfBody, parametersOfJson, parametersOfSearch, type Read } from "./parameters.ts";
import {
  bodyTooLarge,
  NEEDS_PREFLIGHT,
  NOT_ACCEPTABLE,
  RETRY_SOON,
  Rejection,
  SHUTTING_DOWN,
  WRONG_CONTENT_TYPE,
  WRONG_METHOD,
} from "./rejection.ts";
import { writeEvents, writeParts } from "./streamed.ts";

export interface EndpointSettings {
  readonly bodySize: number;
  readonly gate: Gate;
  /** The most requests in an array. Left out or 0, arrays are refused. */
  readonly batch?: number | undefined;
  readonly compression?: boolean | undefined;
  /** Whether some location takes files. */
  readonly uploads?: boolean | undefined;
  readonly documents?: DocumentSettings | undefined;
  /** Left out, subscriptions have no bound. */
  readonly streams?: Streams | undefined;
  readonly websocket?: WebSocketSettings | undefined;
  /** For operations on a WebSocket. The trace of an HTTP request is given with it. */
  readonly startTrace?: StartTrace | undefined;
}

/** One exchange, with what was read of its headers while that could be done. */
interface Call {
  readonly exchange: Exchange;
  readonly accepted: Accepted;
  /** Undefined where compression is off. */
  readonly encoding: Encoding | undefined;
  readonly client: Client;
}

const REFUSALS: Readonly<Record<Exclude<Refusal, "invalid">, { status: number; headers: readonly string[] }>> = {
  "not-read-only": { status: 405, headers: ["allow", "POST"] },
  overloaded: { status: 503, headers: RETRY_SOON },
  timeout: { status: 504, headers: [] },
  internal: { status: 500, headers: [] },
};
/** A cache must not keep the news that a persisted query is unknown. */
const NO_STORE = ["cache-control", "no-store"];
const IN_ARRAY: Manner = { readOnly: false, incremental: false, subscribes: false };
const NO_PARAMS: WebSocketSettings = { connectionParams: [] };

export class Endpoint {
  readonly #run: Run;
  readonly #settings: EndpointSettings;
  readonly #streams: Streams;

  constructor(graph: Executor, settings: EndpointSettings) {
    this.#run = runner(graph, new Documents(settings.documents));
    this.#settings = settings;
    this.#streams = settings.streams ?? new Streams(Number.POSITIVE_INFINITY);
  }

  /**
   * Replies, sooner or later. Returns the client of a request that is now under way, whom the caller must see off. For a
   * subscription, the `onEnd` that the caller has set is called once the stream is open, and is then replaced.
   */
  handle(exchange: Exchange, trace?: Trace): Client | undefined {
    const { bodySize, gate, batch = 0, compression } = this.#settings;
    const isGet = exchange.method === "GET";
    if (isGet && exchange.header("upgrade")?.toLowerCase() === "websocket") {
      const settings = {
        run: this.#run,
        gate,
        streams: this.#streams,
        bodySize,
        startTrace: this.#settings.startTrace,
      };
      return void openWebSocket(exchange, this.#settings.websocket ?? NO_PARAMS, settings);
    }
    const accepted = acceptedBy(exchange.header("accept"));
    if (!accepted) return void NOT_ACCEPTABLE.send(exchange);
    const contentType = isGet ? "" : (exchange.header("content-type") ?? "");
    const admission = (isGet ? undefined : this.#checkPost(exchange, contentType)) ?? gate.admit(exchange);
    if (admission instanceof Rejection) return void admission.send(exchange, accepted.format);
    const encoding = compression ? encodingFor(exchange.header("accept-encoding")) : undefined;
    const call: Call = { exchange, accepted, encoding, client: new Client() };
    call.client.trace = trace;

    if (isGet) this.#admit(call, parametersOfSearch(exchange.search()), admission);
    else {
      exchange.readBody(bodySize, (body) => {
        if (!body) this.#admit(call, bodyTooLarge(bodySize), admission);
        else if (isJson(contentType)) this.#admit(call, parametersOfBody(body, batch), admission);
        else void this.#admitForm(call, Buffer.from(body), contentType, admission);
      });
    }
    return call.client;
  }

  /** Ends subscriptions and WebSockets so that their clients come back. Resolves when none needs the graph any more. */
  close(): Promise<void> {
    return this.#streams.close();
  }

  #checkPost(exchange: Exchange, contentType: string): Rejection | undefined {
    if (exchange.method !== "POST") return WRONG_METHOD;
    const { bodySize, uploads } = this.#settings;
    if (!isJson(contentType)) {
      if (!uploads || !isForm(contentType)) return WRONG_CONTENT_TYPE;
      // Any site's page may post a form, but not with a header of its own.
      if (exchange.header("apollo-require-preflight") === undefined) return NEEDS_PREFLIGHT;
    }
    return Number(exchange.header("content-length")) > bodySize ? bodyTooLarge(bodySize) : undefined;
  }

  async #admitForm(call: Call, body: Buffer, type: string, admission: Admission | Promise<Admission>): Promise<void> {
    const { readForm } = await import("./form.ts");
    call.client.files = new Files();
    const form = await readForm(body, type, call.client.files);
    const read = form instanceof Rejection ? form : parametersOfJson(form.json, this.#settings.batch ?? 0);
    this.#admit(call, read, admission);
  }

  #admit(call: Call, read: Read, admission: Admission | Promise<Admission>): void {
    const { exchange, accepted } = call;
    if (admission instanceof Promise) admission.then((known) => this.#admit(call, read, known));
    else if (admission instanceof Rejection) admission.send(exchange, accepted.format);
    else if (read instanceof Rejection) read.send(exchange, accepted.format);
    else if (!admission.spend) this.#start(call, read, admission);
    else {
      admission.spend(Array.isArray(read) ? read.length : 1).then((refusal) => {
        if (refusal) refusal.send(exchange, accepted.format);
        else this.#start(call, read, admission);
      });
    }
  }

  #start(call: Call, read: Exclude<Read, Rejection>, identity: Identity): void {
    const { exchange, accepted, client } = call;
    client.headers = identity.headers;
    if (Array.isArray(read)) return void this.#runAll(call, read, identity);
    const manner: Manner = {
      readOnly: exchange.method === "GET",
      incremental: accepted.parts !== undefined,
      subscribes: accepted.events !== undefined,
    };
    this.#run(read, identity, client, manner).then((outcome) => this.#answer(call, outcome, identity));
  }

  async #runAll(call: Call, requests: readonly (Parameters | Rejection)[], identity: Identity): Promise<void> {
    const outcomes = await Promise.all(
      requests.map((one) => (one instanceof Rejection ? one : this.#run(one, identity, call.client, IN_ARRAY))),
    );
    const items = outcomes.flatMap(({ body }, index) => [Buffer.from(index === 0 ? "[" : ","), body]);
    replyWhole(call, call.accepted.format, Buffer.concat([...items, Buffer.from("]")]));
  }

  #answer(call: Call, { body, refused, rest, events }: Outcome, { expires }: Identity): void {
    const { exchange, accepted, client } = call;
    const { format, framing } = accepted;
    if (events && accepted.events) {
      // An exchange that has ended would never give its place back. One whose router was closed still needs a reply.
      const refusal = client.gone ? SHUTTING_DOWN : this.#streams.take();
      if (refusal) refusal.send(exchange, format);
      else void writeEvents(exchange, accepted.events, events, client, this.#streams, expires);
    } else if (rest && accepted.parts) void writeParts(exchange, accepted.parts, body, rest);
    else if (refused !== undefined && refused !== "invalid")
      exchange.reply(REFUSALS[refused].status, [...format, ...REFUSALS[refused].headers], body);
    else if (framing) exchange.reply(200, framing.headers, Buffer.concat([framing.start, framing.last(body)]));
    // With plain JSON, a client could not tell our 400 from a proxy's.
    else if (refused) exchange.reply(format === GRAPHQL_HEADERS ? 400 : 200, [...format, ...NO_STORE], body);
    else replyWhole(call, format, body);
  }
}

function replyWhole({ exchange, encoding }: Call, headers: readonly string[], body: Buffer): void {
  if (encoding) replyCompressed(exchange, encoding, headers, body);
  else exchange.reply(200, headers, body);
}
