/** Reads a request's parameters from a body or a query string. GraphQL over HTTP, "Request Parameters". */

import { type Bytes, isRecord, parseJson, toBytes } from "../../base/bytes.ts";
import { badRequest, type RequestError } from "../../base/errors.ts";
import type { OperationParameters } from "../../contracts/operation-context.ts";

/** One request, an array of them, or why neither could be read. */
export type RequestBody = OperationParameters | (OperationParameters | RequestError)[] | RequestError;

/** `batch` is the most requests that an array may hold. */
export function parametersOfBody(body: Buffer, batch: number): RequestBody {
  let json: unknown;
  try {
    json = parseJson(body, true);
  } catch {
    return badRequest(body.length === 0 ? "The request has no body." : `The body is not valid JSON${whyNot(body)}.`);
  }
  return parametersOfJson(json, batch);
}

export function parametersOfJson(json: unknown, batch: number): RequestBody {
  if (!Array.isArray(json)) return parametersOf(json);
  if (batch === 0) return badRequest("The body is an array. Send one request at a time, or set limits.batch.");
  if (json.length > 0 && json.length <= batch) return json.map(parametersOf);
  return badRequest(`The array has ${json.length} requests. It may have from 1 to ${batch}, which is limits.batch.`);
}

export function parametersOfSearch(search: string): OperationParameters | RequestError {
  const pairs = new URLSearchParams(search);
  const given: Record<string, unknown> = {};
  for (const name of ["query", "operationName", "variables", "extensions", "documentId", "doc_id", "id"]) {
    const value = pairs.get(name);
    if (!value) continue;
    try {
      given[name] =
        name === "variables" || name === "extensions" ? parseJson(Buffer.from(value), true) : toBytes(value);
    } catch {
      return badRequest(`The parameter "${name}" is not valid JSON${whyNot(Buffer.from(value))}.`);
    }
  }
  return parametersOf(given);
}

export function parametersOf(json: unknown): OperationParameters | RequestError {
  if (!isRecord(json)) return badRequest('The body must be a JSON object, such as {"query": "{ … }"}.');
  const { query, operationName, variables, extensions } = json;
  if (query != null && typeof query !== "string") return badRequest('"query" must be a string.');
  if (operationName != null && typeof operationName !== "string")
    return badRequest('"operationName" must be a string.');
  if (variables != null && !isRecord(variables)) return badRequest('"variables" must be an object.');
  if (extensions != null && !isRecord(extensions)) return badRequest('"extensions" must be an object.');

  const persisted = extensions?.persistedQuery;
  if (persisted != null && !isPersistedQuery(persisted))
    return badRequest('"extensions.persistedQuery" must be {"version": 1, "sha256Hash": "…"}.');
  const id = persisted?.sha256Hash ?? (query ? undefined : (json.documentId ?? json.doc_id ?? json.id));
  if (id == null && query == null) return badRequest('The request has no "query".');
  if (id != null && typeof id !== "string") return badRequest("The id of a document must be a string.");
  // Some clients send an empty name for none, and an empty query beside an id.
  return {
    query: (id == null ? query : query || undefined) ?? undefined,
    documentId: id ?? undefined,
    isHash: persisted != null,
    operationName: operationName || undefined,
    variables: variables ?? undefined,
  };
}

function isPersistedQuery(value: unknown): value is { sha256Hash: Bytes } {
  return isRecord(value) && (value.version ?? 1) === 1 && typeof value.sha256Hash === "string";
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
