import type { Source, SourceReply, SourceRequest } from "../contracts/source.ts";

/** A Source whose every reply, to a fetch or as an event, passes through `change`. */
export function withEachReply(
  source: Source,
  change: (request: SourceRequest, reply: SourceReply) => SourceReply | Promise<SourceReply>,
): Source {
  const { subscribe } = source;
  return {
    fetch: (request) => source.fetch(request).then((reply) => change(request, reply)),
    subscribe:
      subscribe &&
      async function* (request) {
        for await (const reply of subscribe(request)) yield change(request, reply);
      },
  };
}
