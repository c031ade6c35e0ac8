/** Makes a value, or an error, of the reply to a connector's call. */

import { bodyText, bodyTextIn } from "../../base/body-text.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { type FetchError, type FieldError, fieldErrorOf } from "../../base/errors.ts";
import type { LocationReply } from "../../contracts/send.ts";
import {
  isObject,
  type Json,
  type JsonObject,
  memberAt,
  merged,
  parseJson,
  setMember,
  writeJson,
} from "../../mapping/json.ts";
import { parseMapping } from "../../mapping/parse.ts";
import { type MappingVariables, prepareMapping } from "../../mapping/prepare.ts";
import type { Connector, RestSource } from "../../supergraph/connectors/connector.ts";

/** Stands in place of a value. `failure` is set where the service itself, or the way to it, is at fault. */
export class FailedCall {
  readonly error: FieldError;
  readonly failure: FetchError | undefined;

  constructor(error: FieldError, failure?: FetchError) {
    this.error = error;
    this.failure = failure;
  }
}

export type CallAnswer = Json | undefined | FailedCall;

/** It adds `$status` and `$response` to the variables. */
export type ReadAnswer = (reply: LocationReply, variables: MappingVariables) => CallAnswer;

const JSON_TYPE = /^\s*(application\/([\w.-]+\+)?json\s*(;|$)|$)/i;
const TEXT_TYPE = /^\s*text\/plain\s*(;|$)/i;
const CHARSET = /;\s*charset\s*=\s*"?([^\s";]+)/i;
const UNKNOWN_CHARSET: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "answered in an unknown charset" };
const NOT_JSON: FetchError = { code: "INVALID_LOCATION_REPLY", reason: "did not answer with JSON" };

export function failedBy(location: string, failure: FetchError): FailedCall {
  return new FailedCall(fieldErrorOf(location, failure), failure);
}

export function prepareAnswer(location: string, connector: Connector, source: RestSource, version: number): ReadAnswer {
  const [selection, isSuccess, messageOf, ...extensionsOf] = [
    connector.selection,
    connector.isSuccess ?? source.isSuccess,
    connector.message ?? source.message,
    source.extensions,
    connector.extensions,
  ].map((text) => (text === undefined ? undefined : prepareMapping(parseMapping(text, version))));

  function errorOf(body: Json, status: number, variables: MappingVariables): FieldError {
    const message = messageOf?.(body, variables);
    const coordinate = `${location}:${connector.coordinate}`;
    let extensions: Json = { code: "CONNECTOR_FETCH", service: location, http: { status }, connector: { coordinate } };
    for (const mapping of extensionsOf) {
      const more = mapping?.(body, variables);
      if (isObject(more)) extensions = merged(extensions, more);
    }
    return {
      message: toBytes(JSON.stringify(typeof message === "string" ? message : "Request failed")),
      extensions: toBytes(writeJson(extensions)),
      own: false,
    };
  }

  return (reply, variables) => {
    const { status = 0, failure } = reply;
    if (!reply.body) return failedBy(location, failure ?? NOT_JSON);
    const headers = headersOf(reply);
    const type = String(memberAt(headers, "content-type") ?? "");
    const body = bodyOf(reply.body, type);
    variables.status = status;
    variables.response = { headers };
    if (isSuccess ? isSuccess(body ?? null, variables) !== true : failure)
      return new FailedCall(
        errorOf(body ?? null, status, variables),
        status >= 500 || failure?.transient ? failure : undefined,
      );
    if (body === undefined) return failedBy(location, TEXT_TYPE.test(type) ? UNKNOWN_CHARSET : NOT_JSON);
    return selection?.(body, variables);
  };
}

/** Undefined where it claims to be JSON and is not, or to be text in an unknown charset. */
function bodyOf(bytes: Buffer, type: string): Json | undefined {
  if (bytes.length === 0) return null;
  if (JSON_TYPE.test(type)) return parseJson(bytes);
  if (!TEXT_TYPE.test(type)) return null;
  const [, charset] = CHARSET.exec(type) ?? [];
  return charset === undefined ? bodyText(bytes) : bodyTextIn(charset, bytes);
}

/** A list of values for each name. */
function headersOf({ headers = [] }: LocationReply): JsonObject {
  const lists: JsonObject = {};
  for (const [name, value] of headers) setMember(lists, name, [memberAt(lists, name) ?? [], fromBytes(value)].flat());
  return lists;
}
