/** The Source of a GraphQL service: it writes a fetch's steps as one GraphQL request, and reads entities from the reply. */

import type { ReplyValue } from "../../contracts/reply-value.ts";
import type { LocationReply, LocationRequest, Send, Subscribe } from "../../contracts/send.ts";
import type { Source, SourceReply, SourceRequest } from "../../contracts/source.ts";
import { ReplyReader } from "./read-reply.ts";
import { RequestWriter } from "./write-request.ts";

export function graphqlSource(send: Send, subscribe?: Subscribe): Source {
  return {
    fetch(request) {
      const writer = new RequestWriter(request);
      return send(locationRequest(request, writer)).then((reply) => sourceReply(request, writer, reply));
    },
    subscribe:
      subscribe &&
      async function* (request) {
        const writer = new RequestWriter(request);
        for await (const reply of subscribe(locationRequest(request, writer)))
          yield sourceReply(request, writer, reply);
      },
  };
}

function locationRequest({ context, fetch, keys }: SourceRequest, writer: RequestWriter): LocationRequest {
  return { body: writer.body(), kind: fetch.kind, context, wave: fetch.wave, entities: keys };
}

function sourceReply({ fetch }: SourceRequest, { sent }: RequestWriter, reply: LocationReply): SourceReply {
  const reader = new ReplyReader(reply, fetch.location);
  const entities: ReplyValue[] = [];
  for (const call of sent) reader.read(call, entities);
  return {
    entities,
    errors: reader.errors.map(({ error }) => error),
    size: reply.body?.length ?? 0,
    failure: reply.failure,
  };
}
