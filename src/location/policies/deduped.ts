import { amended } from "../../base/amended.ts";
import { recordOf } from "../../base/header-lists.ts";
import { MemoryShare } from "../../contracts/memory.ts";
import type { HeaderValues, OperationContext } from "../../contracts/operation-context.ts";
import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";
import { whyCancelled } from "../fetch-errors.ts";
import { TRACING_HEADERS } from "../headers.ts";

const untraced = (headers: HeaderValues = {}): [string, string][] =>
  Object.entries(headers).filter(([name]) => !TRACING_HEADERS.has(name));

interface SharedFetch {
  /** Stands for all who wait, and is cancelled when the last of them is. */
  readonly context: OperationContext;
  readonly waiting: Set<(reply: LocationReply | undefined) => void>;
}

/**
 * Lets identical queries share a fetch while it is under way. Clients that differ in its URL, or in any header, claim
 * or baggage that goes with it, never share. Nor is a reply that gives a cookie shared: it is the first client's, and the
 * others ask again.
 *
 * Unless it is `forAll`, it is only for the joins of subscriptions that are shared. Their clients get each event at the
 * same moment, and so make the same fetches at once. Two events never share one, since it may have read older data.
 */
export function deduped(send: Send, forAll: boolean): Send {
  const fetches = new Map<string, SharedFetch>();

  function start(key: string, request: LocationRequest): SharedFetch {
    const shared: SharedFetch = { context: request.context.branch(), waiting: new Set() };
    shared.context.memory = new MemoryShare(request.context.memory.budget);
    fetches.set(key, shared);
    send(amended(request, { context: shared.context })).then((reply) => {
      if (!shared.context.cancelled) fetches.delete(key);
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
    const { context, kind, body } = request;
    const { sharedEvent } = context.request;
    if (kind !== "query" || context.cancelled || !(forAll || sharedEvent)) return send(request);
    // A mutation's joins must see what it did, and a fetch that is under way may have read before that.
    if (context.plan?.mutates) return send(request);
    // Unlike the rest of a trace, its baggage is the application's own, and a location may answer by it.
    const baggage = context.trace && recordOf(context.trace.headers).baggage;
    const { url, headers, rest, keepsReplyHeaders } = request;
    const alike = [
      sharedEvent,
      untraced(context.headers),
      url,
      untraced(headers),
      baggage,
      rest,
      keepsReplyHeaders,
      context.cacheVersion,
    ];
    const key = JSON.stringify(alike) + body.toString("latin1");
    const shared = fetches.get(key) ?? start(key, request);

    return new Promise((resolve) => {
      const answer = (reply: LocationReply | undefined): void => {
        context.offCancel(leave);
        resolve(reply ?? send(request));
      };
      const leave = (): void => {
        resolve({ failure: whyCancelled(context) });
        shared.waiting.delete(answer);
        if (shared.waiting.size > 0) return;
        fetches.delete(key);
        shared.context.cancel(context.cutOff);
      };
      shared.waiting.add(answer);
      context.onCancel(leave);
    });
  };
}
