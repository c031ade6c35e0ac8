/** Runs a subscription's plan once for each event, with the event as the reply to its first fetch. */

import { isRecord, parseJson, printJson } from "../base/bytes.ts";
import type { Client } from "../contracts/operation-context.ts";
import type { LocationReply, LocationRequest, Send } from "../contracts/send.ts";
import type { PreparedPlan } from "./prepare.ts";
import { runPlan, type Senders } from "./run.ts";
import type { Variables } from "./variables.ts";

export interface SubscriptionEvent {
  /** A GraphQL reply's JSON, as UTF-8. */
  readonly body: Buffer;
  /** The subscription has failed. This event is its last, and has only `errors`. */
  readonly fatal?: boolean;
}

/** What subscribes, and where. A plan whose root field is denied or skipped has none. */
export function openingOf(
  plan: PreparedPlan,
  variables: Variables,
  client: Client,
): { location: string; request: LocationRequest } | undefined {
  let opening: ReturnType<typeof openingOf>;
  // A run sends its first fetches before it returns. This one is never answered.
  const note: Senders = (location) => (request) => {
    if (request.kind === "subscription") opening = { location, request };
    return new Promise(() => {});
  };
  runPlan(plan, variables, note, client).catch(() => {});
  return opening;
}

export async function joinEvent(
  plan: PreparedPlan,
  variables: Variables,
  senders: Senders,
  client: Client,
  event: LocationReply,
): Promise<SubscriptionEvent> {
  const answering =
    (location: string): Send =>
    (request) =>
      request.kind === "subscription" ? Promise.resolve(event) : senders(location)(request);
  const body = await runPlan(plan, variables, answering, client);
  if (!event.failure) return { body };
  const reply = parseJson(body, true);
  return { body: Buffer.from(printJson({ errors: isRecord(reply) ? reply.errors : [] }), "latin1"), fatal: true };
}
