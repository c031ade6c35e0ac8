/** The Source of a REST service: it answers a fetch's steps by calling the location's connectors. */
import type { Send } from "../../contracts/send.ts";
import type { Source } from "../../contracts/source.ts";
import { StateKey } from "../../contracts/state.ts";
import { type CallCount, FetchCalls } from "./calls.ts";
import { PreparedConnectors } from "./connectors.ts";
import { entitiesOf } from "./entities.ts";
import { RestFetch } from "./rest-fetch.ts";
import type { RestSettings } from "./settings.ts";

export function restSource(send: Send, location: string, settings: RestSettings, responseSize: number): Source {
  const connectors = new PreparedConnectors(location, settings);
  const counts = new StateKey<CallCount>();
  return {
    async fetch(request) {
      const { context } = request;
      // A subscription lasts, so its limit holds for each fetch of an event.
      const isLasting = context.plan?.operation === "subscription";
      const count = isLasting ? { made: 0 } : (counts.get(context) ?? counts.set(context, { made: 0 }));
      const calls = new FetchCalls(send, request, settings.calls, count);
      const answers = await new RestFetch(request, settings, connectors, calls).answers();
      const { entities, errors, size, failure } = entitiesOf(location, answers, responseSize);
      return { entities, errors, size, failure, replies: calls.replies, body: undefined };
    },
    subscribe: undefined,
  };
}
