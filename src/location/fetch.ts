/** One exchange with a location over HTTP, from the wait for a connection to the last byte of the reply. */

import zlib, { type CompressCallback } from "node:zlib";
import type { Dispatcher } from "undici";
import { amended } from "../base/amended.ts";
import type { FetchError } from "../base/errors.ts";
import { NO_MEMORY_TO_FETCH } from "../contracts/memory.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import type { LocationReply } from "../contracts/send.ts";
import { ArrivingBody } from "./arriving-body.ts";
import { BAD_ENCODING, badStatus, timedOut, tooLarge, unreachable, whyCancelled } from "./fetch-errors.ts";
import { NOT_HEADER_TEXT } from "./headers.ts";

export interface FetchLimits {
  /** In milliseconds. */
  readonly timeout: number;
  /** In bytes, once unzipped. */
  readonly responseSize: number;
}

/** The headers that a reply keeps, by lower-case name. */
type KeptHeaders = readonly string[] | "all";

type Decompress = (zipped: Buffer, options: { maxOutputLength: number }, done: CompressCallback) => void;

/** `unzip` takes gzip and deflate. Node has zstd from 22.15 on. */
const DECOMPRESS = new Map<string | undefined, Decompress | undefined>([
  ["br", zlib.brotliDecompress],
  ["zstd", Reflect.get(zlib, "zstdDecompress")],
]);
const ABANDONED = new Error("The fetch was given up");

/** Has the older names of undici's handler, since with the newer it decodes every header of every reply. */
export class FetchHandler implements Dispatcher.DispatchHandler {
  readonly #limits: FetchLimits;
  readonly #context: OperationContext;
  readonly #resolve: (reply: LocationReply) => void;
  readonly #timer: NodeJS.Timeout;
  /** Both the timer and the client call this, which saves a closure. */
  readonly #giveUp = (): void =>
    this.#fail(this.#context.cancelled ? whyCancelled(this.#context) : timedOut(this.#limits.timeout));
  readonly #kept: KeptHeaders | undefined;
  #headers: LocationReply["headers"];
  #abort: ((error: Error) => void) | undefined;
  #settled = false;
  #failure: FetchError | undefined;
  #encoding: string | undefined;
  readonly #body = new ArrivingBody();
  #declaredLength = 0;
  #status = 0;
  /** What counts toward `limits.memory` while it arrives. The Source counts the whole reply. */
  #held = 0;

  constructor(
    limits: FetchLimits,
    context: OperationContext,
    resolve: (reply: LocationReply) => void,
    kept?: KeptHeaders,
  ) {
    this.#kept = kept;
    this.#limits = limits;
    this.#context = context;
    this.#resolve = resolve;
    this.#timer = setTimeout(this.#giveUp, limits.timeout);
    context.onCancel(this.#giveUp);
  }

  onConnect(abort: (error: Error) => void): void {
    this.#abort = abort;
    if (this.#settled) abort(ABANDONED);
  }

  onHeaders(status: number, headers: Buffer[]): boolean {
    if (status < 200) return true;
    this.#status = status;
    this.#encoding = findHeader(headers, "content-encoding")?.trim().toLowerCase();
    this.#declaredLength = Math.min(Number(findHeader(headers, "content-length")) || 0, this.#limits.responseSize);
    // A refusal's headers may go to the client with its status.
    const kept = status >= 400 ? "all" : this.#kept;
    if (kept) this.#headers = keepHeaders(headers, kept);
    if (status >= 300) this.#failure = badStatus(status, findHeader(headers, "retry-after"));
    if (this.#failure && status < 400) this.#failure = { ...this.#failure, redirect: findHeader(headers, "location") };
    return true;
  }

  onData(chunk: Buffer): boolean {
    if (this.#settled) return true;
    this.#body.add(chunk, this.#declaredLength);
    if (this.#body.size > this.#limits.responseSize) this.#fail(tooLarge(this.#limits.responseSize));
    else if (this.#context.memory.hold(chunk.length)) this.#held += chunk.length;
    else this.#fail(NO_MEMORY_TO_FETCH);
    return true;
  }

  onComplete(): void {
    const body = this.#body.whole();
    if (!this.#encoding || this.#encoding === "identity")
      this.#settle({ body, status: this.#status, failure: this.#failure });
    else this.#decompress(body);
  }

  onError(error: Error): void {
    this.#settle({ failure: unreachable(error.message || ("code" in error ? String(error.code) : error.name)) });
  }

  #decompress(zipped: Buffer): void {
    const { responseSize } = this.#limits;
    const decompress: Decompress = DECOMPRESS.get(this.#encoding) ?? zlib.unzip;
    const most = Math.min(responseSize, Math.floor(this.#context.memory.room));
    decompress(zipped, { maxOutputLength: most }, (error, body) => {
      const pastMost = most < responseSize ? NO_MEMORY_TO_FETCH : tooLarge(responseSize);
      const unreadable = error instanceof RangeError ? pastMost : BAD_ENCODING;
      this.#settle(
        error
          ? { status: this.#status, failure: this.#failure ?? unreadable }
          : { body, status: this.#status, failure: this.#failure },
      );
    });
  }

  #fail(failure: FetchError): void {
    this.#settle({ failure });
    this.#abort?.(ABANDONED);
  }

  #settle(reply: LocationReply): void {
    if (this.#settled) return;
    this.#settled = true;
    clearTimeout(this.#timer);
    this.#context.memory.add(-this.#held);
    this.#context.offCancel(this.#giveUp);
    this.#resolve(this.#headers ? amended(reply, { headers: this.#headers }) : reply);
  }
}

function keepHeaders(headers: readonly Buffer[], names: KeptHeaders): LocationReply["headers"] {
  const kept: [string, string][] = [];
  for (let index = 0; index < headers.length; index += 2) {
    const name = headers[index]?.toString("latin1").toLowerCase() ?? "";
    const value = names === "all" || names.includes(name) ? headers[index + 1]?.toString("latin1") : undefined;
    if (value !== undefined && !NOT_HEADER_TEXT.test(value)) kept.push([name, value]);
  }
  return kept;
}

/** Compares lengths first, so that most names are never decoded. */
function findHeader(headers: readonly Buffer[], name: string): string | undefined {
  for (let index = 0; index < headers.length; index += 2) {
    const key = headers[index];
    if (key?.length === name.length && key.toString("latin1").toLowerCase() === name) {
      return headers[index + 1]?.toString("latin1");
    }
  }
  return undefined;
}
