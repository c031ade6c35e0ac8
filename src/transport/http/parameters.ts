/** Reads a request's parameters from a body or a query string. GraphQL over HTTP, "Request Parameters". */
import type { Bytes } from "../../base/bytes.ts";
import { badRequest, type RequestError } from "../../base/errors.ts";
import { type JsonMembers, type JsonValue, unlessNull } from "../../base/json/json-value.ts";
import { scanJson, whyNotJson } from "../../base/json/scan.ts";
import { OBJECT, STRING } from "../../base/json/tape.ts";
import type { OperationParameters } from "../../contracts/operation-context.ts";

/** One request, an array of them, or why neither could be read. */
export type RequestBody = OperationParameters | (OperationParameters | RequestError)[] | RequestError;

/** `batch` is the most requests that an array may hold. The variables refer to the body, which must not change. */
export function parametersOfBody(body: Buffer, batch: number): RequestBody {
  const json = scanJson(body);
  if (!json) return badRequest(body.length === 0 ? "The request has no body." : `The body ${whyNotJson(body)}.`);
  const items = json.items();
  if (!items) return parametersOf(json.members());
  if (batch === 0) return badRequest("The body is an array. Send one request at a time, or set limits.batch.");
  if (items.length > 0 && items.length <= batch) return items.map((item) => parametersOf(item.members()));
  return badRequest(`The array has ${items.length} requests. It may have from 1 to ${batch}, which is limits.batch.`);
}

export function parametersOfSearch(search: string): OperationParameters | RequestError {
  const pairs = new URLSearchParams(search);
  const given = new Map<Bytes, JsonValue>();
  for (const name of ["query", "operationName", "variables", "extensions", "documentId", "doc_id", "id"]) {
    const value = pairs.get(name);
    if (!value) continue;
    const bytes = Buffer.from(name === "variables" || name === "extensions" ? value : JSON.stringify(value));
    const json = scanJson(bytes);
    if (!json) return badRequest(`The parameter "${name}" ${whyNotJson(bytes)}.`);
    given.set(name, json);
  }
  return parametersOf(given);
}

export function parametersOf(members: JsonMembers | undefined): OperationParameters | RequestError {
  if (!members) return badRequest('The body must be a JSON object, such as {"query": "{ … }"}.');
  const query = unlessNull(members.get("query"));
  const operationName = unlessNull(members.get("operationName"));
  const variables = unlessNull(members.get("variables"));
  const extensions = unlessNull(members.get("extensions"));
  if (query && query.kind !== STRING) return badRequest('"query" must be a string.');
  if (operationName && operationName.kind !== STRING) return badRequest('"operationName" must be a string.');
  if (variables && variables.kind !== OBJECT) return badRequest('"variables" must be an object.');
  if (extensions && extensions.kind !== OBJECT) return badRequest('"extensions" must be an object.');

  const persisted = unlessNull(extensions?.members()?.get("persistedQuery"));
  const hash = persisted && hashOf(persisted.members());
  if (persisted && !hash) return badRequest('"extensions.persistedQuery" must be {"version": 1, "sha256Hash": "…"}.');
  const text = query?.text();
  const id =
    hash ??
    (text ? undefined : ["documentId", "doc_id", "id"].map((name) => unlessNull(members.get(name))).find(Boolean));
  if (!id && !query) return badRequest('The request has no "query".');
  if (id && id.kind !== STRING) return badRequest("The id of a document must be a string.");
  // Some clients send an empty name for none, and an empty query beside an id.
  return {
    query: id ? text || undefined : text,
    documentId: id?.text(),
    isHash: hash !== undefined,
    operationName: operationName?.text() || undefined,
    variables: variables?.members(),
  };
}

function hashOf(persisted: JsonMembers | undefined): JsonValue | undefined {
  const hash = persisted?.get("sha256Hash");
  return Number(unlessNull(persisted?.get("version"))?.json() ?? 1) === 1 && hash?.kind === STRING ? hash : undefined;
}
