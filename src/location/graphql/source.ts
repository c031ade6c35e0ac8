/** The Source of a GraphQL service: it writes a fetch's steps as one GraphQL request, and reads entities from the reply. */

import { NO_MEMORY_TO_FETCH } from "../../contracts/memory.ts";
import type { ReplyValue } from "../../contracts/reply-value.ts";
import type { LocationReply, LocationRequest, Send, Subscribe } from "../../contracts/send.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { type Ask, type AskedFetch, askAgain } from "./ask-again.ts";
import { ReplyReader } from "./read-reply.ts";
import { RequestText } from "./request-text.ts";
import { countOf, textOf, writeRequest } from "./write-request.ts";

const NO_MEMORY: LocationReply = { failure: NO_MEMORY_TO_FETCH };
/** About what is kept for each key of a request, and for each error of a reply. */
const KEY_BYTES = 64;
const ERROR_BYTES = 512;

export function graphqlSource(send: Send, subscribe?: Subscribe): Source {
  function post(request: SourceRequest, text: RequestText): Promise<LocationReply> {
    const outgoing = locationRequest(request, text);
    return request.context.memory.hold(outgoing.body.length) ? send(outgoing) : Promise.resolve(NO_MEMORY);
  }

  const ask: Ask = async (request, skipped) => {
    const text = new RequestText(request, skipped);
    return read(request, text, await post(request, text));
  };

  return {
    fetch(request) {
      const text = textOf(request);
      return post(request, text).then((reply) => {
        const asked = read(request, text, reply);
        return asked.reader.errors.length > 0 && request.fetch.kind === "query" ? askAgain(asked, ask) : asked.reply;
      });
    },
    subscribe:
      subscribe &&
      async function* (request) {
        const text = textOf(request);
        for await (const reply of subscribe(locationRequest(request, text))) yield sourceReply(request, text, reply);
      },
  };
}

function locationRequest(request: SourceRequest, text: RequestText): LocationRequest {
  const { context, fetch, keys, url, headers, keepsReplyHeaders } = request;
  const body = writeRequest(request, text);
  return { body, kind: fetch.kind, context, wave: fetch.wave, entities: keys, url, headers, keepsReplyHeaders };
}

export function sourceReply(request: SourceRequest, text: RequestText, reply: LocationReply): SourceReply {
  return read(request, text, reply).reply;
}

function read(request: SourceRequest, text: RequestText, reply: LocationReply): AskedFetch {
  const { context, fetch, keys } = request;
  const reader = new ReplyReader(reply, fetch.location);
  const held = reader.size + keys * KEY_BYTES + reader.errors.length * ERROR_BYTES;
  if (reply.body && !context.memory.hold(held)) return read(request, text, NO_MEMORY);
  const entities: ReplyValue[] = [];
  for (const call of text.sent) reader.read(call, countOf(call.rows, request), entities);
  const whole: SourceReply = {
    entities,
    errors: reader.errors.map(({ error }) => error),
    size: reply.body?.length ?? 0,
    failure: reply.failure,
    replies: [reply],
    body: reply.body,
  };
  return { request, text, reader, reply: whole };
}
