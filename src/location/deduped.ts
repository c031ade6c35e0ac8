import { recordOf } from "../base/header-lists.ts";
import { Client } from "../contracts/operation-context.ts";
import type { LocationReply, LocationRequest, Send } from "../contracts/send.ts";
import { CANCELLED } from "./failures.ts";

interface SharedFetch {
  /** Stands for all who wait, and leaves when the last of them has. */
  readonly client: Client;
  readonly waiting: Set<(reply: LocationReply | undefined) => void>;
}

/**
 * Lets identical queries share a fetch while it is under way. Clients that differ in any header, claim or baggage that
 * goes to a location never share. Nor is a reply that gives a cookie shared: it is the first client's, and the others
 * ask again.
 */
export function deduped(send: Send): Send {
  const fetches = new Map<string, SharedFetch>();

  function start(key: string, request: LocationRequest): SharedFetch {
    const shared: SharedFetch = { client: new Client(request.client.headers), waiting: new Set() };
    shared.client.trace = request.client.trace;
    fetches.set(key, shared);
    send({ ...request, client: shared.client }).then((reply) => {
      if (!shared.client.gone) fetches.delete(key);
      const isPersonal = reply.headers?.some(([name]) => name === "set-cookie");
      let isFirst = true;
      for (const answer of shared.waiting) {
        answer(isFirst || !isPersonal ? reply : undefined);
        isFirst = false;
      }
    });
    return shared;
  }

  return (request) => {
    const { client, kind, body } = request;
    if (kind !== "query" || client.gone) return send(request);
    // Unlike the rest of a trace, its baggage is the application's own, and a location may answer by it.
    const baggage = client.trace && recordOf(client.trace.headers).baggage;
    const key = JSON.stringify([client.headers, request.headers, baggage]) + body.toString("latin1");
    const shared = fetches.get(key) ?? start(key, request);

    return new Promise((resolve) => {
      const answer = (reply: LocationReply | undefined): void => {
        client.offLeave(leave);
        resolve(reply ?? send(request));
      };
      const leave = (): void => {
        resolve({ failure: CANCELLED });
        shared.waiting.delete(answer);
        if (shared.waiting.size > 0) return;
        fetches.delete(key);
        shared.client.leave();
      };
      shared.waiting.add(answer);
      client.onLeave(leave);
    });
  };
}
