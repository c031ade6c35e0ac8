/**
 * One client's WebSocket, by the protocol graphql-transport-ws. The server of graphql-ws wants each operation's syntax
 * tree and each result as objects, and a front has neither, so this speaks the protocol itself.
 */

import { type Bytes, isRecord, parseJson, printJson } from "../../base/bytes.ts";
import type { Socket, SocketListener } from "../../contracts/exchange.ts";
import { Client } from "../../contracts/operation-context.ts";
import type { Credentials, Gate, Identity } from "../../features/auth/gate.ts";
import { atExpiry, type Streams } from "../../features/limits/streams.ts";
import type { StartTrace } from "../../features/telemetry/trace.ts";
import type { Manner, Run } from "../../pipeline/run.ts";
import { parametersOf } from "../http/parameters.ts";
import { bodyTooLarge, Rejection } from "../http/rejection.ts";

export interface SessionSettings {
  readonly run: Run;
  readonly gate: Gate;
  readonly streams: Streams;
  readonly bodySize: number;
  readonly startTrace?: StartTrace | undefined;
}

const INIT_TIME = 10_000;
const MANNER: Manner = { readOnly: false, incremental: true, subscribes: true };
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
  readonly #settings: SessionSettings;
  /** Those that the client still wants, by their ids. */
  readonly #operations = new Map<Bytes, Client>();
  /** Until `connection_init` has come. */
  #credentialsOf: ((parameters: unknown) => Credentials) | undefined;
  #identity: Identity | undefined;
  /** For the wait for `connection_init`, and then for the end of the token. */
  #timer: NodeJS.Timeout | undefined;
  /** The socket has one place among the streams, which is also that of one operation. Each further one takes its own. */
  #places = 0;
  #running = 0;
  /** How many of the running are not subscriptions, as far as is known. */
  #finite = 0;
  #behind = 0;
  #state: "open" | "closing" | "closed" = "open";
  #onQuiet: (() => void) | undefined;

  constructor(socket: Socket, credentialsOf: (parameters: unknown) => Credentials, settings: SessionSettings) {
    this.#socket = socket;
    this.#settings = settings;
    this.#credentialsOf = credentialsOf;
    const refusal = settings.streams.take();
    if (refusal) {
      // The transport is still making the socket.
      this.#state = "closing";
      queueMicrotask(() => socket.close(CLOSE.later, refusal.code));
      return;
    }
    this.#places = 1;
    settings.streams.open.add(this.#restart);
    this.#timer = setTimeout(() => this.#close(CLOSE.slowInit, "No connection_init came"), INIT_TIME);
  }

  message(data: Buffer): void {
    if (this.#state !== "open") return;
    const { type, id, payload } = messageOf(data);
    if (type === "connection_init") void this.#init(payload);
    else if (type === "ping") void (this.#behind === 0 && this.#send(PONG));
    else if (type === "pong") return;
    else if (typeof id !== "string" || id === "") this.#close(CLOSE.badMessage, "Not a message of the protocol");
    else if (type === "subscribe" && isRecord(payload)) this.#subscribe(id, payload, data.length);
    else if (type === "complete") {
      this.#operations.get(id)?.leave();
      this.#operations.delete(id);
    } else this.#close(CLOSE.badMessage, "Not a message of the protocol");
  }

  closed(): void {
    this.#state = "closed";
    this.#leave();
    this.#settings.streams.open.delete(this.#restart);
    this.#givePlacesBack();
    // Nobody is left to answer, and a hook may never return.
    this.#onQuiet?.();
  }

  /** A client sends again what was not answered, so a mutation that has begun must finish first. */
  readonly #restart = async (): Promise<void> => {
    if (this.#state === "open") this.#state = "closing";
    if (this.#finite > 0) {
      await new Promise<void>((resolve) => {
        this.#onQuiet = resolve;
      });
    }
    this.#close(CLOSE.restart, "The router is reloading or stopping");
  };

  async #init(parameters: unknown): Promise<void> {
    const credentialsOf = this.#credentialsOf;
    if (!credentialsOf) return this.#close(CLOSE.secondInit, "connection_init came twice");
    this.#credentialsOf = undefined;
    const admitting = this.#settings.gate.admit(credentialsOf(parameters));
    const admission = admitting instanceof Promise ? await admitting : admitting;
    if (this.#state !== "open") return;
    if (admission instanceof Rejection)
      return this.#close(admission.status >= 429 ? CLOSE.later : CLOSE.forbidden, admission.code);
    this.#identity = admission;
    clearTimeout(this.#timer);
    this.#timer = atExpiry(admission.expires, () => this.#close(CLOSE.forbidden, "The token has expired"));
    await this.#send(ACK);
  }

  #subscribe(id: Bytes, payload: Record<string, unknown>, size: number): void {
    const identity = this.#identity;
    if (!identity) return void this.#close(CLOSE.unauthorized, "Wait for connection_ack");
    if (this.#operations.has(id)) return void this.#close(CLOSE.sameId, "An operation with this id is under way");
    const { streams, bodySize } = this.#settings;
    const needsPlace = this.#running >= this.#places;
    const refusal = size > bodySize ? bodyTooLarge(bodySize) : needsPlace ? streams.take() : undefined;
    if (refusal) {
      // Refusals hold no place, so nothing else bounds those that a client does not read.
      if (this.#behind > 0) this.#close(CLOSE.later, refusal.code);
      else void this.#send(errorMessage(id, refusal.body));
      return;
    }
    if (needsPlace) this.#places++;
    const client = new Client(identity.headers);
    client.trace = this.#settings.startTrace?.({ header: (name) => extensionOf(payload, name) });
    this.#operations.set(id, client);
    this.#running++;
    void this.#operate(id, payload, identity, client).then(() => {
      this.#running--;
      this.#givePlacesBack();
    });
  }

  async #operate(id: Bytes, payload: Record<string, unknown>, identity: Identity, client: Client): Promise<void> {
    const next = (body: Buffer): Promise<void> | undefined =>
      client.gone ? undefined : this.#send(Buffer.concat([headOf(id, "next", ',"payload":'), body, END]));
    const end = (errors?: Buffer): Promise<void> | undefined => {
      if (client.gone) return undefined;
      // The client may use the id again as soon as it has this.
      this.#operations.delete(id);
      return this.#send(errors ? errorMessage(id, errors) : headOf(id, "complete", "}"));
    };

    this.#finite++;
    const parameters = parametersOf(payload);
    const ready = parameters instanceof Rejection ? parameters : ((await identity.spend?.(1)) ?? parameters);
    const { body, refused, rest, events } =
      ready instanceof Rejection ? ready.asOutcome() : await this.#settings.run(ready, identity, client, MANNER);
    if (refused) await end(body);
    else if (!events) {
      await next(body);
      for await (const part of rest ?? []) await next(part);
      await end();
    }
    client.trace?.spans?.end();
    if (--this.#finite === 0) this.#onQuiet?.();
    if (!events) return;

    let errors: Buffer | undefined;
    for await (const event of events) {
      if (event.fatal) errors = event.body;
      else await next(event.body);
    }
    await end(errors);
  }

  #send(text: Buffer): Promise<void> | undefined {
    const waiting = this.#socket.send(text);
    if (waiting) this.#behind++;
    return waiting?.then(() => void this.#behind--);
  }

  #close(code: number, reason: string): void {
    if (this.#state === "open") this.#state = "closing";
    this.#leave();
    this.#socket.close(code, reason);
  }

  #leave(): void {
    clearTimeout(this.#timer);
    for (const client of this.#operations.values()) client.leave();
    this.#operations.clear();
  }

  #givePlacesBack(): void {
    const needed = Math.max(this.#running, this.#state === "closed" ? 0 : 1);
    for (; this.#places > needed; this.#places--) this.#settings.streams.giveBack();
  }
}

/** An operation on a socket has no headers of its own, so its trace context comes in `extensions`. */
function extensionOf({ extensions }: Record<string, unknown>, name: string): string | undefined {
  const value = isRecord(extensions) ? extensions[name] : undefined;
  return typeof value === "string" ? value : undefined;
}

function messageOf(data: Buffer): Record<string, unknown> {
  try {
    const json = parseJson(data, true);
    return isRecord(json) ? json : {};
  } catch {
    return {};
  }
}

const headOf = (id: Bytes, type: string, more: Bytes): Buffer =>
  Buffer.from(`{"id":${printJson(id)},"type":"${type}"${more}`, "latin1");

/** `reply` has only `errors`. */
function errorMessage(id: Bytes, reply: Buffer): Buffer {
  return headOf(id, "error", `,"payload":${printJson(messageOf(reply).errors)}}`);
}
