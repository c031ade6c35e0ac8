/** GraphQL over HTTP: turns an exchange into operations for the pipeline, and their results into a reply. */
import { RequestError } from "../../base/errors.ts";
import { type Exchange, JSON_HEADERS, sendError } from "../../contracts/exchange.ts";
import { Files } from "../../contracts/files.ts";
import { MEMORY_FULL } from "../../contracts/memory.ts";
import {
  type CallOptions,
  CLIENT_LEFT,
  type ClientRequest,
  OperationContext,
  type OperationParameters,
} from "../../contracts/operation-context.ts";
import { replyStatusOf } from "../../contracts/reply-status.ts";
import type { Result } from "../../contracts/result.ts";
import type { Pipeline } from "../../pipeline/pipeline.ts";
import { Subscription } from "../../pipeline/subscription.ts";
import { openWebSocket } from "../websocket/handshake.ts";
import { type Encoding, encodingFor, replyCompressed } from "./compression.ts";
import { readForm } from "./form.ts";
import {
  BODY_TOO_LATE,
  bodyTooLarge,
  NEEDS_PREFLIGHT,
  NOT_ACCEPTABLE,
  WRONG_CONTENT_TYPE,
  WRONG_METHOD,
} from "./http-errors.ts";
import { type Accepted, acceptedBy, GRAPHQL_HEADERS, isForm, isJson } from "./media-types.ts";
import { parametersOfBody, parametersOfSearch, type RequestBody } from "./parameters.ts";
import { addResultHeaders, type ReplyHeaders } from "./reply-headers.ts";
import { writeEvents, writeParts } from "./streamed.ts";

export interface EndpointSettings {
  readonly bodySize: number;
  /** The most requests in an array. With 0, arrays are refused. */
  readonly batch: number;
  readonly compression: boolean;
  /** Whether some location takes files. */
  readonly uploads: boolean;
  readonly replyHeaders: ReplyHeaders;
  /** The lower-case names of the headers that a WebSocket's connection parameters may stand for. */
  readonly connectionParams: readonly string[];
  /** Answers a GET that asks for a page and not for GraphQL, and tells whether it did. */
  readonly pages: ((exchange: Exchange) => boolean) | undefined;
}

/** One exchange, with what was read of its headers while that could be done. */
interface HttpCall {
  readonly exchange: Exchange;
  readonly request: ClientRequest;
  readonly accepted: Accepted;
  /** Undefined where compression is off. */
  readonly encoding: Encoding | undefined;
}

/** A cache must not keep the news that a persisted query is unknown. */
const NO_STORE = ["cache-control", "no-store"];
/** The first two are those of Apollo's clients, and the last that of ChilliCream's. */
const PREFLIGHT_PROOFS = ["apollo-require-preflight", "x-apollo-operation-name", "graphql-preflight"];

export class Endpoint {
  readonly #pipeline: Pipeline;
  readonly #settings: EndpointSettings;

  constructor(pipeline: Pipeline, settings: EndpointSettings) {
    this.#pipeline = pipeline;
    this.#settings = settings;
  }

  /** Replies, sooner or later. If the client leaves first, its operations are cancelled. */
  handle(exchange: Exchange, options?: CallOptions): void {
    const { replyHeaders, pages, bodySize, connectionParams } = this.#settings;
    if (replyHeaders.answersPreflight(exchange)) return;
    const request = this.#pipeline.accept("http", exchange, options);
    replyHeaders.addTo(exchange, request);
    // V8 makes a function that is assigned straight to a property in the old heap, and the request would follow it there.
    const onEnd = (delivered: boolean): void => {
      if (!delivered) request.cancel();
      request.end(delivered ? exchange.status : CLIENT_LEFT);
    };
    exchange.onEnd = onEnd;

    if (request.refusal) this.#refuse(exchange, request);
    else if (exchange.method !== "GET") this.#read(exchange, request);
    else if (exchange.header("upgrade")?.toLowerCase() === "websocket")
      openWebSocket(exchange, this.#pipeline, { bodySize, connectionParams, cors: replyHeaders.cors });
    else if (!pages?.(exchange)) this.#read(exchange, request);
  }

  /** The body stays unread. An empty operation passes the pipeline in its place, so that the refusal is observed. */
  #refuse(exchange: Exchange, request: ClientRequest): void {
    const format = acceptedBy(exchange.header("accept"))?.format;
    this.#pipeline
      .execute(new OperationContext(request))
      .then((result) => replyRefused(exchange, request, result, format));
  }

  #read(exchange: Exchange, request: ClientRequest): void {
    const { bodySize, batch, compression } = this.#settings;
    const accepted = acceptedBy(exchange.header("accept"));
    if (!accepted) return void sendError(exchange, NOT_ACCEPTABLE);
    const encoding = compression ? encodingFor(exchange.header("accept-encoding")) : undefined;
    const call: HttpCall = { exchange, request, accepted, encoding };
    if (exchange.method === "GET") return void this.#execute(call, parametersOfSearch(exchange.search()));

    const contentType = exchange.header("content-type") ?? "";
    const wrong = this.#checkPost(exchange, contentType);
    if (wrong) return void sendError(exchange, wrong, accepted.format);
    const receive = (body: Buffer | undefined): void => {
      if (!body) this.#execute(call, request.memory.refused ? MEMORY_FULL : bodyTooLarge(bodySize));
      else if (isJson(contentType)) this.#execute(call, parametersOfBody(body, batch));
      else void this.#readForm(call, body, contentType);
    };
    if (request.deadline === undefined) exchange.readBody(bodySize, request.memory, receive);
    else readBodyInTime(call, bodySize, receive, () => this.#execute(call, BODY_TOO_LATE));
  }

  #checkPost(exchange: Exchange, contentType: string): RequestError | undefined {
    if (exchange.method !== "POST") return WRONG_METHOD;
    const { bodySize, uploads } = this.#settings;
    if (!isJson(contentType)) {
      if (!uploads || !isForm(contentType)) return WRONG_CONTENT_TYPE;
      // Any site's page may post a form, but not with a header of its own.
      if (PREFLIGHT_PROOFS.every((name) => exchange.header(name) === undefined)) return NEEDS_PREFLIGHT;
    }
    return Number(exchange.header("content-length")) > bodySize ? bodyTooLarge(bodySize) : undefined;
  }

  async #readForm(call: HttpCall, body: Buffer, contentType: string): Promise<void> {
    call.request.files = new Files();
    const form = await readForm(body, contentType, call.request.files);
    this.#execute(call, form instanceof RequestError ? form : parametersOfBody(form, this.#settings.batch));
  }

  #execute(call: HttpCall, body: RequestBody): void {
    if (Array.isArray(body)) return void this.#executeArray(call, body);
    const { exchange, request, accepted } = call;
    const context = new OperationContext(request, body, {
      mutations: exchange.method !== "GET",
      parts: accepted.parts !== undefined,
      subscriptions: accepted.events !== undefined,
      // With plain JSON, a client could not tell our 400 from a proxy's.
      errorStatus: accepted.format === GRAPHQL_HEADERS,
    });
    this.#pipeline.execute(context).then((result) => reply(this.#pipeline, call, context, result));
  }

  async #executeArray(call: HttpCall, items: readonly (OperationParameters | RequestError)[]): Promise<void> {
    const { exchange, request, accepted } = call;
    request.isArray = true;
    const contexts = items.map((parameters) => new OperationContext(request, parameters));
    const results = await Promise.all(contexts.map((context) => this.#pipeline.execute(context)));
    const { refusal } = request;
    const refused = refusal && (results.find(({ code }) => code === refusal.code) ?? refusal);
    if (refused) return replyRefused(exchange, request, refused, accepted.format);
    // The headers of the router's own refusal, or of a plugin's own body, describe a reply that has nothing else.
    for (const one of results)
      if (!(one instanceof RequestError || one.verbatim)) addResultHeaders(exchange, one.headers);
    const pieces = results.flatMap(({ body }, index) => [Buffer.from(index === 0 ? "[" : ","), body]);
    replyWhole(call, request.replyStatus ?? 200, Buffer.concat([...pieces, Buffer.from("]")]));
  }
}

/** As `readBody`, but it calls `late` instead if the request's deadline comes first. */
function readBodyInTime(
  { exchange, request }: HttpCall,
  limit: number,
  receive: (body: Buffer | undefined) => void,
  late: () => void,
): void {
  let isLate = false;
  const giveUp = (): void => {
    isLate = true;
    late();
  };
  const timer = setTimeout(giveUp, Math.ceil((request.deadline ?? 0) - performance.now()));
  request.onEnd(() => clearTimeout(timer));
  exchange.readBody(limit, request.memory, (body) => {
    clearTimeout(timer);
    if (!isLate) receive(body);
  });
}

function reply(pipeline: Pipeline, call: HttpCall, context: OperationContext, result: Result): void {
  const { body, code, rest, events } = result;
  const { exchange, accepted } = call;
  const { format, framing } = accepted;
  const status = replyStatusOf(context, result);
  addResultHeaders(exchange, result.headers);
  if (events && accepted.events)
    void writeEvents(exchange, status, accepted.events, new Subscription(pipeline, context, events), context.request);
  else if (rest && accepted.parts) void writeParts(exchange, status, accepted.parts, result, rest);
  else if (result.status !== undefined) exchange.reply(status, format, result.verbatim ?? body);
  else if (framing) exchange.reply(status, framing.headers, Buffer.concat([framing.start, framing.last(body)]));
  else if (code !== undefined) exchange.reply(status, [...format, ...NO_STORE], body);
  else replyWhole(call, status, body);
}

function replyWhole({ exchange, accepted, encoding }: HttpCall, status: number, body: Buffer): void {
  if (encoding) replyCompressed(exchange, encoding, status, accepted.format, body);
  else exchange.reply(status, accepted.format, body);
}

/** For the result of an operation whose whole request was refused. */
function replyRefused(exchange: Exchange, request: ClientRequest, result: Result, format = JSON_HEADERS): void {
  addResultHeaders(exchange, result.headers);
  exchange.reply(request.replyStatus ?? result.status ?? 400, format, result.body);
}
