/** The replies to requests that never reach the graph. docs/faults.md lists the codes. */

import type { Exchange } from "../../contracts/exchange.ts";
import type { Outcome } from "../../pipeline/request.ts";
import { JSON_HEADERS } from "./media-types.ts";

export class Rejection {
  readonly status: number;
  readonly code: string;
  readonly body: Buffer;
  readonly #headers: readonly string[];

  constructor(status: number, code: string, message: string, headers: readonly string[] = []) {
    this.status = status;
    this.code = code;
    this.#headers = headers;
    this.body = Buffer.from(JSON.stringify({ errors: [{ message, extensions: { code } }] }));
  }

  /** `format` holds the content type that the client asked for, where that is known. */
  send(exchange: Exchange, format: readonly string[] = JSON_HEADERS): void {
    exchange.reply(this.status, [...format, ...this.#headers], this.body);
  }

  /** For a protocol that tells of it as of an invalid operation. */
  asOutcome(): Outcome {
    return { refused: "invalid", body: this.body };
  }
}

export const RETRY_SOON = ["retry-after", "1"];

export const NOT_FOUND = new Rejection(404, "NOT_FOUND", "There is nothing at this path. GraphQL is at /graphql.");

export const WRONG_METHOD = new Rejection(405, "METHOD_NOT_ALLOWED", "Send a POST, or a GET for a query.", [
  "allow",
  "GET, POST",
]);

export const NOT_ACCEPTABLE = new Rejection(
  406,
  "NOT_ACCEPTABLE",
  "The accept header must allow application/graphql-response+json or application/json.",
);

export const WRONG_CONTENT_TYPE = new Rejection(
  415,
  "UNSUPPORTED_MEDIA_TYPE",
  "A POST needs the header content-type: application/json, and a body in UTF-8.",
);

export const NEEDS_PREFLIGHT = new Rejection(
  400,
  "PREFLIGHT_REQUIRED",
  "An upload needs the header apollo-require-preflight: true, which a form on another site cannot send.",
);

export const INTERNAL = new Rejection(500, "INTERNAL_SERVER_ERROR", "The router failed. Its log has the cause.");

export const NOT_READY = new Rejection(503, "NOT_READY", "The router has no supergraph yet.", RETRY_SOON);

export const SHUTTING_DOWN = new Rejection(503, "SHUTTING_DOWN", "The router is shutting down.", RETRY_SOON);

export function badRequest(message: string): Rejection {
  return new Rejection(400, "BAD_REQUEST", message);
}

export function bodyTooLarge(bodySize: number): Rejection {
  return new Rejection(413, "BODY_TOO_LARGE", `The request is larger than limits.bodySize, ${bodySize} bytes.`);
}

export function overloaded(inflight: number): Rejection {
  const message = `The router has ${inflight} requests under way, which is limits.inflight. Try again soon.`;
  return new Rejection(503, "OVERLOADED", message, RETRY_SOON);
}
