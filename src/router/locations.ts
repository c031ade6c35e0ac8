/** Reaches each location, with its fetches counted and its failures in the log. */
import type { Send, Subscribe } from "../contracts/send.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import { idsOf } from "../features/telemetry/trace-context.ts";
import { connect, type LocationSettings, type Trial } from "../location/connect.ts";
import type { Report } from "../location/policies/reported.ts";
import { subscriptions } from "../location/subscriptions/subscribe.ts";
import type { PipelineLocation } from "../pipeline/plan-and-execute.ts";

export interface ConnectedLocation extends PipelineLocation {
  /** Its share of the metrics. */
  read?(): Reading[];
  close?(): Promise<void>;
}

export interface LocalLocation {
  readonly name: string;
  readonly send: Send;
  readonly subscribe: Subscribe;
}

export function connectLocal({ name, send, subscribe }: LocalLocation, { meter }: Telemetry): ConnectedLocation {
  return { name, send: meter.counted(send, name), subscribe };
}

export function connectRemote(settings: LocationSettings, { log, meter }: Telemetry, trial?: Trial): ConnectedLocation {
  const { name, url, uploads } = settings;
  const labels = { location: name };
  let isOpen = false;
  const report: Report = ({ code, reason, cause }, failures, context) =>
    log.warn({ location: name, code, cause, failures, ...idsOf(context) }, `The location "${name}" ${reason}`);
  const connection = connect(
    settings,
    {
      report,
      onCircuit(open) {
        isOpen = open;
      },
      count: (send) => meter.counted(send, name),
    },
    trial,
  );
  const { subscribe, reach, count } = subscriptions(settings, {
    report,
    onProtocol: (protocol) =>
      log.info({ location: name, protocol }, `The location "${name}" takes subscriptions by ${protocol}`),
  });
  return {
    name,
    url,
    subscriptionUrl: settings.subscriptions.url,
    uploads,
    send: connection.send,
    subscribe,
    reach,
    read() {
      const { connected, queued } = connection.stats();
      return [
        { name: "serger_location_connections", labels, value: connected },
        { name: "serger_location_queue_length", labels, value: queued },
        { name: "serger_location_subscriptions", labels, value: count() },
        { name: "serger_location_open_circuits", labels, value: Number(isOpen) },
      ];
    },
    close: connection.close,
  };
}
