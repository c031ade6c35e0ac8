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
import type { Pipeline } from "../../pipeline/pipeline.ts";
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

export class Session implements SocketListener {
  readonly #socket: Socket;
  readonly #pipeline: Pipeline;
  readonly #bodySize: number;
  /** The socket itself, as the pipeline knows it. */
  readonly #request: ClientRequest;
  /** Those that the client still wants, by their ids. */
  readonly #operations = new Map<Bytes, OperationContext>();
  /** The messages that have not ended, wanted or not. */
  readonly #running = new Set<ClientRequest>();
  readonly #headOf: (parameters: JsonMembers | undefined) => RequestHead;
  /** Set once `connection_init` has come. Resolves when it has been answered. */
  #initialized: Promise<void> | undefined;
  #initTimer: NodeJS.Timeout | undefined;
  /** How many operations still wait for their reply. An open subscription is not among them. */
  #unanswered = 0;
  /** How many messages wait for the client to read. */
  #behind = 0;
  #isOpen = true;
  #onAllAnswered: (() => void) | undefined;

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
    this.#onAllAnswered?.();
  }

  async #interrupt(why: "expired" | "closing"): Promise<void> {
    if (why === "expired") return this.#close(CLOSE.forbidden, "The token has expired");
    this.#isOpen = false;
    // The next graph may have other rules, so no subscription goes on while the socket waits.
    for (const context of this.#operations.values()) if (context.plan?.operation === "subscription") context.cancel();
    // A client sends again what was not answered, so a mutation that has begun must finish first.
    if (this.#unanswered > 0) {
      await new Promise<void>((resolve) => {
        this.#onAllAnswered = resolve;
      });
    }
    this.#close(CLOSE.restart, "The router is reloading or stopping");
  }

  async #init(parameters: JsonMembers | undefined): Promise<void> {
    await this.#pipeline.authenticateSocket(this.#request, this.#headOf(parameters));
    clearTimeout(this.#initTimer);
    if (this.#request.refusal) this.#refuse(this.#request.refusal);
    else void this.#send(ACK);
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
    const isWanted = (): boolean => (context.cutOff ? this.#operations.get(id) === context : !context.cancelled);
    const next = (body: Buffer): Promise<void> | undefined =>
      isWanted() ? this.#send(Buffer.concat([startOf(id, "next", ',"payload":'), body, END])) : undefined;
    const end = (errors?: Buffer): Promise<void> | undefined => {
      if (!isWanted()) return undefined;
      // The client may use the id again as soon as it has this.
      this.#operations.delete(id);
      return this.#send(errors ? errorMessage(id, errors) : startOf(id, "complete", "}"));
    };

    this.#unanswered++;
    // Some clients do not wait for the acknowledgement.
    await this.#initialized;
    const { body, code, rest, events } = this.#request.refusal ?? (await this.#pipeline.execute(context));
    if (code !== undefined) await end(body);
    else if (!events) {
      await next(body);
      for await (const part of rest ?? []) await next(part.body);
      await end();
    }
    if (--this.#unanswered === 0) this.#onAllAnswered?.();
    if (!events) return;
    if (!this.#isOpen) return context.cancel();

    let errors: Buffer | undefined;
    for await (const event of events) {
      if (event.code === undefined) await next(event.body);
      else errors = event.body;
    }
    await end(errors);
    context.cancel();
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
    for (const context of this.#operations.values()) context.cancel();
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
