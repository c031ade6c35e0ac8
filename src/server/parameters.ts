/** Reads a request's parameters from a body or a query string. GraphQL over HTTP, "Request Parameters". */
import { type Bytes, isRecord, parseJson, toBytes } from "../execute/bytes.ts";
import { badRequest, type Rejection } from "./rejection.ts";

export interface Parameters {
  readonly query: Bytes;
  readonly operationName: Bytes | undefined;
  readonly variables: Readonly<Record<string, unknown>> | undefined;
}

export function parametersOfBody(body: Buffer): Parameters | Rejection {
  let json: unknown;
  try {
    json = parseJson(body, true);
  } catch {
    return badRequest(body.length === 0 ? "The request has no body." : `The body is not valid JSON${whyNot(body)}.`);
  }
  if (Array.isArray(json)) return badRequest("The body is an array. Send one request at a time.");
  return isRecord(json) ? checked(json) : badRequest('The body must be a JSON object, such as {"query": "{ … }"}.');
}

export function parametersOfSearch(search: string): Parameters | Rejection {
  const pairs = new URLSearchParams(search);
  const given: Record<string, unknown> = {};
  for (const name of ["query", "operationName", "variables", "extensions"]) {
    const value = pairs.get(name);
    if (!value) continue;
    try {
      given[name] =
        name === "variables" || name === "extensions" ? parseJson(Buffer.from(value), true) : toBytes(value);
    } catch {
      return badRequest(`The parameter "${name}" is not valid JSON${whyNot(Buffer.from(value))}.`);
    }
  }
  return checked(given);
}

function checked({ query, operationName, variables, extensions }: Record<string, unknown>): Parameters | Rejection {
  if (query == null) return badRequest('The request has no "query".');
  if (typeof query !== "string") return badRequest('"query" must be a string.');
  if (operationName != null && typeof operationName !== "string")
    return badRequest('"operationName" must be a string.');
  if (variables != null && !isRecord(variables)) return badRequest('"variables" must be an object.');
  if (extensions != null && !isRecord(extensions)) return badRequest('"extensions" must be an object.');
  // Some clients send an empty name for none.
  return { query, operationName: operationName || undefined, variables: variables ?? undefined };
}

/** Parses again as plain text, since positions in `Bytes` are not the client's. */
function whyNot(json: Buffer): string {
  try {
    JSON.parse(json.toString());
  } catch (error) {
    if (error instanceof SyntaxError) return `: ${error.message}`;
  }
  return "";
}
