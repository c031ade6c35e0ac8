/**
 * One client's WebSocket, by the protocol graphql-transport-ws. The server of graphql-ws wants each operation's syntax
 * tree and each result as objects, and a front has neither, so this speaks the protocol itself.
 */

import type { Bytes } from "../../base/bytes.ts";
import type { RequestError } from "../../base/errors.ts";
import type { JsonMembers } from "../../base/json/json-value.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { Socket, SocketListener } from "../../contracts/exchange.ts";
import { MEMORY_FULL } from "../../contracts/memory.ts";
import {
  type ClientCapabilities,
  type ClientRequest,
  OperationContext,
  type RequestHead,
} from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { Lasting, Pipeline } from "../../pipeline/pipeline.ts";
import { Subscription } from "../../pipeline/subscription.ts";
import { bodyTooLarge } from "../http/http-errors.ts";
import { parametersOf } from "../http/parameters.ts";

const INIT_TIME = 10_000;
const CAPABILITIES: ClientCapabilities = { mutations: true, parts: true, subscriptions: true };
const ACK = Buffer.from('{"type":"connection_ack"}');
const PONG = Buffer.from('{"type":"pong"}');
const END = Buffer.from("}");

/** Clients come back after `restart`, `later`, `forbidden` and `slowInit`. */
const CLOSE = {
  restart: 1012,
  later: 1013,
  badMessage: 4400,
  unauthorized: 4401,
  forbidden: 4403,
  slowInit: 4408,
  sameId: 4409,
  secondInit: 4429,
};

export class Session implements SocketListener, Lasting {
  readonly #socket: Socket;
  #pipeline: Pipeline;
  readonly #bodySize: number;
  /** The socket itself, as the pipeline knows it. */
  #request: ClientRequest;
  /** Those that the client still wants, by their ids. */
  readonly #operations = new Map<Bytes, OperationContext | Subscription>();
  /** The messages that have not ended, wanted or not. */
  readonly #running = new Set<ClientRequest | Subscription>();
  readonly #headOf: (parameters: JsonMembers | undefined) => RequestHead;
  /** Set once `connection_init` has come. Resolves when it has been answered. */
  #initialized: Promise<void> | undefined;
  /** Set once the client's credentials have been accepted. */
  #head: RequestHead | undefined;
  #initTimer: NodeJS.Timeout | undefined;
  /** The operations that still wait for their reply. An open subscription is not among them. */
  readonly #unanswered = new Set<Promise<unknown>>();
  /** How many messages wait for the client to read. */
  #behind = 0;
  #isOpen = true;
  /** Those who wait for replies, and must hear if the socket closes first. */
  readonly #waiting = new Set<() => void>();

  /** `headOf` gives the client's credentials, given its connection parameters. */
  constructor(
    socket: Socket,
    headOf: (parameters: JsonMembers | undefined) => RequestHead,
    pipeline: Pipeline,
    bodySize: number,
  ) {
    this.#socket = socket;
    this.#pipeline = pipeline;
    this.#bodySize = bodySize;
    this.#headOf = headOf;
    this.#request = pipeline.acceptSocket((why) => this.#interrupt(why));
    pipeline.lasting.add(this);
    const { refusal } = this.#request;
    if (refusal) {
      this.#isOpen = false;
      // The server is still making the socket.
      queueMicrotask(() => this.#refuse(refusal));
    } else this.#initTimer = setTimeout(() => this.#close(CLOSE.slowInit, "No connection_init came"), INIT_TIME);
  }

  message(data: Buffer): void {
    if (!this.#isOpen) return;
    const members = scanJson(data)?.members();
    const [type, id] = [members?.get("type")?.text(), members?.get("id")?.text()];
    const payload = members?.get("payload")?.members();
    if (type === "connection_init") {
      if (this.#initialized) this.#close(CLOSE.secondInit, "connection_init came twice");
      else this.#initialized = this.#init(payload);
    } else if (type === "ping") void (this.#behind === 0 && this.#send(PONG));
    else if (type === "pong") return;
    else if (!id) this.#close(CLOSE.badMessage, "Not a message of the protocol");
    else if (type === "subscribe" && payload) this.#subscribe(id, payload, data.length);
    else if (type === "complete") {
      this.#operations.get(id)?.cancel();
      this.#operations.delete(id);
    } else this.#close(CLOSE.badMessage, "Not a message of the protocol");
  }

  closed(): void {
    this.#stop();
    // Nobody is left to answer, and a hook may never return.
    for (const message of this.#running) message.end();
    this.#request.end();
    this.#pipeline.lasting.delete(this);
    for (const resolve of this.#waiting) resolve();
  }

  /** The next pipeline judges the socket's credentials again, and takes all of its later operations. */
  move(): Promise<void> {
    const pipeline = this.#pipeline.newest();
    if (!pipeline || !this.#head || !this.#isOpen) return this.#interrupt("closing");
    this.#pipeline.lasting.delete(this);
    this.#request.end();
    const request = pipeline.acceptSocket((why) => this.#interrupt(why), true);
    this.#pipeline = pipeline;
    this.#request = request;
    pipeline.lasting.add(this);
    this.#initialized = pipeline.authenticateSocket(request, this.#head).then(() => {
      if (request.refusal) void this.#interrupt("closing");
    });
    return this.#allAnswered();
  }

  async #interrupt(why: "expired" | "closing"): Promise<void> {
    if (why === "expired") return this.#close(CLOSE.forbidden, "The token has expired");
    this.#isOpen = false;
    // The next graph may have other rules, so no subscription goes on while the socket waits.
    for (const operation of this.#operations.values()) if (operation instanceof Subscription) operation.cancel();
    // A client sends again what was not answered, so a mutation that has begun must finish first.
    if (this.#unanswered.size > 0) await this.#allAnswered();
    this.#close(CLOSE.restart, "The router is reloading or stopping");
  }

  async #init(parameters: JsonMembers | undefined): Promise<void> {
    const head = this.#headOf(parameters);
    await this.#pipeline.authenticateSocket(this.#request, head);
    clearTimeout(this.#initTimer);
    if (this.#request.refusal) return this.#refuse(this.#request.refusal);
    this.#head = head;
    void this.#send(ACK);
  }

  #subscribe(id: Bytes, payload: JsonMembers, size: number): void {
    if (!this.#initialized) return void this.#close(CLOSE.unauthorized, "Wait for connection_ack");
    if (this.#operations.has(id)) return void this.#close(CLOSE.sameId, "An operation with this id is under way");
    const head = { header: (name: string) => extensionOf(payload, name), address: () => "" };
    const message = this.#pipeline.acceptMessage(this.#request, head);
    if (!message.memory.hold(size)) message.refusal ??= MEMORY_FULL;
    const { refusal } = message;
    const parameters = size > this.#bodySize ? bodyTooLarge(this.#bodySize) : parametersOf(payload);
    const context = new OperationContext(message, parameters, CAPABILITIES);
    this.#operations.set(id, context);
    this.#running.add(message);
    void this.#operate(id, context).then(() => {
      this.#running.delete(message);
      message.end();
    });
    // Such a message holds no place, so nothing else bounds the refusals that a client does not read.
    if (refusal && this.#behind > 0) this.#close(CLOSE.later, refusal.code);
  }

  async #operate(id: Bytes, context: OperationContext): Promise<void> {
    const pipeline = this.#pipeline;
    const answer = this.#answer(id, context, pipeline);
    this.#unanswered.add(answer);
    const events = await answer;
    this.#unanswered.delete(answer);
    if (!events) return;
    if (!this.#isOpen || context.cancelled) return context.cancel();

    const subscription = new Subscription(pipeline, context, events, () => this.#request);
    this.#operations.set(id, subscription);
    this.#running.add(subscription);
    let errors: Buffer | undefined;
    for await (const event of subscription) {
      if (subscription.cancelled) break;
      if (event.code === undefined) await this.#next(id, event.body);
      else errors = event.body;
    }
    if (!subscription.cancelled) await this.#end(id, errors);
    subscription.cancel();
    subscription.end();
    this.#running.delete(subscription);
  }

  /** Sends the whole reply, or gives the events of a subscription. */
  async #answer(id: Bytes, context: OperationContext, pipeline: Pipeline): Promise<Result["events"]> {
    const isWanted = (): boolean => (context.cutOff ? this.#operations.get(id) === context : !context.cancelled);
    // Some clients do not wait for the acknowledgement.
    await this.#initialized;
    const { body, code, rest, events } = context.request.socket?.refusal ?? (await pipeline.execute(context));
    if (code === undefined && events) return events;
    if (code === undefined) {
      if (isWanted()) await this.#next(id, body);
      for await (const part of rest ?? []) if (isWanted()) await this.#next(id, part.body);
    }
    if (isWanted()) await this.#end(id, code === undefined ? undefined : body);
    return undefined;
  }

  #next(id: Bytes, body: Buffer): Promise<void> | undefined {
    return this.#send(Buffer.concat([startOf(id, "next", ',"payload":'), body, END]));
  }

  #end(id: Bytes, errors: Buffer | undefined): Promise<void> | undefined {
    // The client may use the id again as soon as it has this.
    this.#operations.delete(id);
    return this.#send(errors ? errorMessage(id, errors) : startOf(id, "complete", "}"));
  }

  /** Resolves when the operations that now wait for their reply have it, or the socket has closed. */
  #allAnswered(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.add(resolve);
      Promise.all(this.#unanswered).then(() => {
        this.#waiting.delete(resolve);
        resolve();
      });
    });
  }

  #send(text: Buffer): Promise<void> | undefined {
    const waiting = this.#socket.send(text);
    if (waiting) this.#behind++;
    return waiting?.then(() => void this.#behind--);
  }

  #refuse({ status = 400, code }: RequestError): void {
    this.#close(status >= 429 ? CLOSE.later : CLOSE.forbidden, code);
  }

  #close(code: number, reason: string): void {
    this.#stop();
    this.#socket.close(code, reason);
  }

  #stop(): void {
    this.#isOpen = false;
    clearTimeout(this.#initTimer);
    for (const operation of this.#operations.values()) operation.cancel();
    this.#operations.clear();
  }
}

/** An operation on a socket has no headers of its own, so its trace context comes in `extensions`. */
function extensionOf(payload: JsonMembers, name: string): string | undefined {
  return payload.get("extensions")?.members()?.get(name)?.text();
}

const startOf = (id: Bytes, type: string, more: Bytes): Buffer =>
  Buffer.from(`{"id":${JSON.stringify(id)},"type":"${type}"${more}`, "latin1");

/** `reply` has only `errors`. */
function errorMessage(id: Bytes, reply: Buffer): Buffer {
  return startOf(id, "error", `,"payload":${scanJson(reply)?.members()?.get("errors")?.json() ?? null}}`);
}
