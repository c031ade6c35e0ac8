/** Reads what hooks return. Each function throws a TypeError for what cannot be used, which fails the hook. */

import { inspect } from "node:util";
import { amended } from "../../base/amended.ts";
import { bodyText } from "../../base/body-text.ts";
import { withLaterHeaders } from "../../base/header-lists.ts";
import { withMembers } from "../../base/json/members.ts";
import { scanJson } from "../../base/json/scan.ts";
import { nodeHttp } from "../../base/node-http.ts";
import { fromBody, fromPlainHeader, type PlainResult, toBody } from "../../base/plain-values.ts";
import { isRecord } from "../../base/records.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import { type Result, resultOf } from "../../contracts/result.ts";

type Keys = Readonly<Record<string, unknown>>;

const REFUSED = "REFUSED_BY_HOOK";
const WITHOUT_BODY = [204, 205, 304];
const LONGEST_MESSAGE = 1000;
/** These describe how a body travels, which is the router's to say. A `Response` from `fetch` has them. */
const OF_TRANSFER = /^(connection|content-length|content-encoding|keep-alive|trailer|transfer-encoding|upgrade)$/i;

const tagOf = (value: unknown): unknown => Object(value)[Symbol.toStringTag];

// By their tags, which those of undici's package have too. Naming either class would also make Node load its `fetch`.
export const isResponse = (value: unknown): value is Response => tagOf(value) === "Response";
export const isHeaders = (value: unknown): value is Headers => tagOf(value) === "Headers";

export function wrongValue(key: string, value: unknown, expected: string): never {
  throw new TypeError(`The hook returned ${inspect(value, { depth: 0 })} as ${key}, which must be ${expected}.`);
}

export function namesIn(key: string, value: unknown): readonly string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const isList = Array.isArray(value) && value.every((name) => typeof name === "string");
  return isList ? value : wrongValue(key, value, "a list of names");
}

/** An `Error` has no JSON, unless it is one of graphql's. */
export function errorIn(value: unknown): unknown {
  if (typeof value === "string") return { message: value };
  if (!(value instanceof Error) || "toJSON" in value) return value;
  return { ...value, message: value.message };
}

/** Under `result`, or bare if it has `errors`. An empty list of them refuses nothing. */
export function resultIn({ result, data, errors, extensions }: Keys): PlainResult | undefined {
  const isBare = Array.isArray(errors) ? errors.length > 0 : Boolean(errors);
  const given = result || (isBare && { data, errors, extensions });
  if (!given) return undefined;
  if (!isRecord(given)) wrongValue("result", given, "an object with data or errors");
  if (!given.errors) return given;
  if (!Array.isArray(given.errors)) wrongValue("errors", given.errors, "a list");
  // Whatever they hold goes to the client as JSON.
  return { ...given, errors: given.errors.map(errorIn) as PlainResult["errors"] };
}

export function countErrors({ errors, incremental }: Keys): number {
  const items = Array.isArray(incremental) ? incremental : [];
  return items.reduce((sum, item) => sum + (item?.errors?.length ?? 0), Array.isArray(errors) ? errors.length : 0);
}

/** Lower-case names and values in turn. A list gives a header once for each of its values. */
function replyHeadersIn(headers: unknown): string[] {
  if (!isRecord(headers)) wrongValue("headers", headers, "an object");
  const list: string[] = [];
  for (const [name, given] of isHeaders(headers) ? headers : Object.entries(headers)) {
    if (given === undefined || given === null || OF_TRANSFER.test(name)) continue;
    for (const value of Array.isArray(given) ? given : [given]) list.push(...fromPlainHeader(name, value));
  }
  return list;
}

/** Sets the `status` and `headers` that a hook returned. */
export function withHead(result: Result, { status, headers }: Keys, { request }: OperationContext): Result {
  const added = headers === undefined || headers === null ? undefined : replyHeadersIn(headers);
  const headed = added ? amended(result, { headers: withLaterHeaders(result.headers, added) }) : result;
  if (status === undefined || status === null) return headed;
  const isFit = typeof status === "number" && Number.isInteger(status) && status >= 200 && status <= 599;
  if (!isFit || WITHOUT_BODY.includes(status)) wrongValue("status", status, "one from 200 to 599 that allows a body");
  request.replyStatus = status;
  return result.code === undefined ? headed : amended(headed, { status });
}

/** The answer among the keys that `onRequest` or `onOperation` returned. A status alone answers too. */
export function answerIn(keys: Keys, context: OperationContext): Result | undefined {
  const given = resultIn(keys) ?? (keys.status ? refusalSaying(nodeHttp.STATUS_CODES[String(keys.status)]) : undefined);
  return given && withHead(answerOf(given), keys, context);
}

/** An answer with no `data` refuses the operation. */
function answerOf(answer: PlainResult, body = toBody(answer)): Result {
  const result = resultOf(body, countErrors({ errors: answer.errors }));
  if (answer.data !== undefined) return result;
  const code = answer.errors?.[0]?.extensions?.code;
  return amended(result, { code: typeof code === "string" ? code : REFUSED });
}

const refusalSaying = (message = "Refused"): PlainResult => ({ errors: [{ message, extensions: { code: REFUSED } }] });

/** A hook may return one `Response` again and again, and its body can be read once. */
const bodies = new WeakMap<Response, Promise<Buffer>>();

export function bodyOf(response: Response): Promise<Buffer> {
  const body = bodies.get(response) ?? response.arrayBuffer().then((bytes) => Buffer.from(bytes));
  bodies.set(response, body);
  return body;
}

/** An HTTP client gets it as it is. Where it is no GraphQL result, any other client gets an error with its text. */
export async function answerOfResponse(response: Response, context: OperationContext): Promise<Result> {
  const { status } = response;
  const verbatim = await bodyOf(response);
  const members = scanJson(verbatim)?.members();
  if (members?.has("data") || members?.has("errors")) {
    // On one line, as streams need it, and under the media type that the client asked for.
    const body = Buffer.from(withMembers(members, new Map()), "latin1");
    const headers = new Headers(response.headers);
    headers.delete("content-type");
    return withHead(answerOf(fromBody<PlainResult>(body), body), { status, headers }, context);
  }
  if (context.request.isArray && !WITHOUT_BODY.includes(status)) context.request.replyStatus = status;
  const refusal = refusalSaying(bodyText(verbatim).slice(0, LONGEST_MESSAGE) || nodeHttp.STATUS_CODES[status]);
  return amended(answerOf(refusal), { status, headers: replyHeadersIn(response.headers), verbatim });
}
