/** Puts a location together: HTTP, within those policies that its settings turn on. */

import type { LocationRequest, Send } from "../contracts/send.ts";
import { withFiles } from "./files.ts";
import { returning } from "./headers.ts";
import { type Connection, http } from "./http.ts";
import { bounded } from "./policies/bounded.ts";
import { type BreakerSettings, withBreaker } from "./policies/breaker.ts";
import { deduped } from "./policies/deduped.ts";
import { type Report, reported } from "./policies/reported.ts";
import { retried } from "./policies/retried.ts";
import { movedTo, rerouted } from "./rerouted.ts";
import type { RestSettings } from "./rest/settings.ts";
import type { PublisherSettings } from "./subscriptions/subscribe.ts";

export interface LocationSettings extends PublisherSettings {
  readonly name: string;
  readonly retries: number;
  readonly breaker: BreakerSettings;
  readonly inflight: number;
  /** Whether some location shares subscriptions, whose joins are then shared at this one too. */
  readonly sharesJoins: boolean;
  readonly uploads: boolean;
  /** Set for a REST service. `url` is then that of one of its sources. */
  readonly rest?: RestSettings;
}

export interface LocationObserver {
  readonly report?: Report;
  readonly onCircuit?: (open: boolean) => void;
  /** Wraps the fetches that are really made: one that is shared passes once. */
  readonly count?: (send: Send) => Send;
}

/** What the breaker sends to a service that does not speak GraphQL. */
export type Trial = Partial<Pick<LocationRequest, "body" | "rest">>;

export function connect(settings: LocationSettings, observer: LocationObserver = {}, trial: Trial = {}): Connection {
  const { report, count } = observer;
  return rerouted(connectOrigin(settings, observer, trial), settings.url, (url) =>
    connectOrigin(movedTo(url, settings), { report, count }, trial),
  );
}

function connectOrigin(
  settings: LocationSettings,
  { report, onCircuit, count }: LocationObserver,
  trial: Trial,
): Connection {
  const connection = http(settings);
  const sendTrial: Send = (request) => connection.send({ ...request, ...trial });
  let { send } = connection;
  // From the inside out. The breaker and the bound count a fetch once, with all of its retries.
  if (settings.retries > 0) send = retried(send, settings);
  if (settings.breaker.failures > 0) send = withBreaker(send, sendTrial, settings.breaker, onCircuit);
  send = bounded(send, settings);
  if (report) send = reported(send, report);
  if (count) send = count(send);
  if (settings.dedupe || settings.sharesJoins) send = deduped(send, settings.dedupe);
  if (settings.uploads) send = withFiles(send);
  if (settings.returnHeaders?.length) send = returning(send, settings.returnHeaders);
  return { ...connection, send };
}
