/** A location as a front reaches it: counted, traced, and with its failures in the log. */

import type { Send, Subscribe } from "../contracts/send.ts";
import type { Reading } from "../features/telemetry/prometheus.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import { idOf, traced } from "../features/telemetry/trace.ts";
import { connect, type LocationSettings } from "../location/connect.ts";
import type { Report } from "../location/reported.ts";
import { subscriptions } from "../location/subscriptions.ts";

export interface ObservedLocation {
  readonly name: string;
  readonly send: Send;
  readonly subscribe: Subscribe;
  read(): Reading[];
  close(): Promise<void>;
}

export function observedLocation(settings: LocationSettings, { log, meter, startTrace }: Telemetry): ObservedLocation {
  const { name } = settings;
  const labels = { location: name };
  let isOpen = false;
  const report: Report = ({ code, reason, cause }, failures, { trace }) =>
    log.warn({ location: name, code, cause, failures, trace_id: idOf(trace) }, `The location "${name}" ${reason}`);
  const connection = connect(settings, {
    report,
    onCircuit(open) {
      isOpen = open;
    },
    count: (send) => meter.counted(send, name),
  });
  return {
    name,
    send: startTrace ? traced(connection.send, settings) : connection.send,
    subscribe: subscriptions(settings, settings.subscriptions, report),
    read() {
      const { connected, queued } = connection.stats();
      return [
        { name: "serger_location_connections", labels, value: connected },
        { name: "serger_location_queue_length", labels, value: queued },
        { name: "serger_location_open_circuits", labels, value: Number(isOpen) },
      ];
    },
    close: connection.close,
  };
}
