/**
 * The three kinds of error that a client can meet. docs/reference/faults.md lists their codes.
 *
 * - A request error refuses an operation, so its reply has no `data`.
 * - A field error goes beside the data, at the path of a field.
 * - A fetch error says why a location gave no reply. It becomes a field error for each field that is lost.
 */
import { type Bytes, toBytes } from "./bytes.ts";

export const RETRY_SOON: readonly string[] = ["retry-after", "1"];

/** An entry of a reply's `errors`. */
export interface FormattedError {
  readonly message: string;
  readonly extensions?: Readonly<Record<string, unknown>> | undefined;
}

/** It is a `Result` too, and may be sent any number of times. */
export class RequestError {
  readonly body: Buffer;
  readonly errorCount: number;
  readonly code: string;
  readonly hasNext = false;
  readonly pending = [];
  /** Undefined for an invalid operation, whose HTTP status depends on the media type that its client accepts. */
  readonly status: number | undefined;
  /** For HTTP: names and values in turn. */
  readonly headers: readonly string[];
  readonly rest = undefined;
  readonly events = undefined;

  constructor(status: number | undefined, errors: readonly FormattedError[], headers: readonly string[] = []) {
    this.body = Buffer.from(JSON.stringify({ errors }));
    this.errorCount = errors.length;
    this.code = String(errors[0]?.extensions?.code);
    this.status = status;
    this.headers = headers;
  }
}

export function requestError(status: number, code: string, message: string, headers?: readonly string[]): RequestError {
  return new RequestError(status, [{ message, extensions: { code } }], headers);
}

export function badRequest(message: string): RequestError {
  return requestError(400, "BAD_REQUEST", message);
}

/** For a request that is well formed, and whose operation cannot run. */
export function invalidOperation(code: string, message: string, location?: string): RequestError {
  return new RequestError(undefined, [{ message, extensions: { code, location } }]);
}

export const SHUTTING_DOWN = requestError(503, "SHUTTING_DOWN", "The router is shutting down.", RETRY_SOON);

/** Its path is added as the reply is written. */
export interface FieldError {
  /** Both are JSON, so that a location's extensions pass as they came. */
  readonly message: Bytes;
  readonly extensions: Bytes | undefined;
  /** Whether the router raised it, and not a location. */
  readonly own: boolean;
}

/** One that the router raises. */
export function fieldError(message: string, code: string, location?: string): FieldError {
  return {
    message: toBytes(JSON.stringify(message)),
    extensions: toBytes(JSON.stringify({ code, location })),
    own: true,
  };
}

/** Clients see `code` and `reason`, so those hold no address and no stack trace. The rest is for policies and logs. */
export interface FetchError {
  /** The error's `extensions.code`. */
  readonly code: string;
  /** Completes the sentence `The location "name" …`, as in "did not answer within 30s". */
  readonly reason: string;
  /** What the network said. */
  readonly cause?: string;
  /** The HTTP status, if that is what failed. */
  readonly status?: number;
  /** Where a redirect leads, as its header says. The router follows none. */
  readonly redirect?: string | undefined;
  /** Whether asking again may help. */
  readonly transient?: boolean;
  /** How many milliseconds the location asked to be left alone for. */
  readonly retryAfter?: number;
}

/** For each field that the failure loses. */
export function fieldErrorOf(location: string, { code, reason }: FetchError): FieldError {
  return fieldError(`The location "${location}" ${reason}.`, code, location);
}
