/** The replies to requests that carry no operation that could be run. docs/reference/faults.md lists the codes. */

import { RETRY_SOON, type RequestError, requestError } from "../../base/errors.ts";

export function notFound(graphqlPath: string): RequestError {
  return requestError(404, "NOT_FOUND", `There is nothing at this path. GraphQL is at ${graphqlPath}.`);
}

export const WRONG_METHOD = requestError(405, "METHOD_NOT_ALLOWED", "Send a POST, or a GET for a query.", [
  "allow",
  "GET, POST",
]);

export const NOT_ACCEPTABLE = requestError(
  406,
  "NOT_ACCEPTABLE",
  "The accept header must allow application/graphql-response+json or application/json.",
);

export const WRONG_CONTENT_TYPE = requestError(
  415,
  "UNSUPPORTED_MEDIA_TYPE",
  "A POST needs the header content-type: application/json, and a body in UTF-8.",
);

export const NEEDS_PREFLIGHT = requestError(
  400,
  "PREFLIGHT_REQUIRED",
  "An upload needs the header apollo-require-preflight: true, which a form on another site cannot send.",
);

export const INTERNAL = requestError(500, "INTERNAL_SERVER_ERROR", "The router failed. Its log has the cause.");

export const NOT_READY = requestError(503, "NOT_READY", "The router has no supergraph yet.", RETRY_SOON);

export const BODY_TOO_LATE = requestError(
  408,
  "DEADLINE_EXCEEDED",
  "The request's body did not arrive within limits.deadline.",
);

export function bodyTooLarge(bodySize: number): RequestError {
  return requestError(413, "BODY_TOO_LARGE", `The request is larger than limits.bodySize, ${bodySize} bytes.`);
}
