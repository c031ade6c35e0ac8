/** For a location whose settings name no protocol: tries each until the location understands one, and starts there next time. */
import type { LocationReply } from "../../contracts/send.ts";
import { unreachable } from "../fetch-errors.ts";
import { type EventSink, open, PROTOCOL_NAMES, type Protocol, type ProtocolName } from "./protocol.ts";

type Refusals = ReadonlyMap<ProtocolName, LocationReply | undefined>;

export function findingProtocol(
  protocolOf: (name: ProtocolName) => Protocol,
  onFound: (name: ProtocolName) => void,
): Protocol {
  const protocols = PROTOCOL_NAMES.map((name) => ({ name, protocol: protocolOf(name) }));
  let found: ProtocolName | undefined;

  return (body, headers, trace) => (sink) => {
    const untried = protocols.toSorted((a, b) => Number(b.name === found) - Number(a.name === found));
    const refusals = new Map<ProtocolName, LocationReply | undefined>();
    /** Any other try has been given up, and its end means nothing. */
    let current: EventSink | undefined;
    let unsubscribe: (() => void) | undefined;

    function stop(): void {
      current = undefined;
      unsubscribe?.();
      unsubscribe = undefined;
    }

    function tryNext(): void {
      const next = untried.shift();
      if (!next) return void sink.end(summaryOf(refusals, found));
      let isUnderstood = false;
      const own: EventSink = {
        understood() {
          isUnderstood = true;
          if (found !== next.name) onFound(next.name);
          found = next.name;
        },
        add: (json) => sink.add(json),
        end(last) {
          if (current !== own) return;
          // A location that hangs would hang for the others too.
          if (isUnderstood || last?.failure?.code === "LOCATION_TIMEOUT") return sink.end(last);
          refusals.set(next.name, last);
          stop();
          tryNext();
        },
      };
      current = own;
      unsubscribe = open(next.protocol(body, headers, trace), own) ?? unsubscribe;
    }

    tryNext();
    return stop;
  };
}

/** What a server says to a protocol that it may not speak would mislead a client, unless it is about credentials. */
function summaryOf(refusals: Refusals, found: ProtocolName | undefined): LocationReply {
  const inOwnProtocol = found && refusals.get(found);
  if (inOwnProtocol?.body) return inOwnProtocol;
  const denial = [...refusals.values()].find((reply) => [401, 403].includes(reply?.failure?.status ?? 0));
  const causes = [...refusals].map(([name, reply]) => `${name}: ${reply?.failure?.cause ?? reply?.failure?.reason}`);
  return denial ?? { failure: unreachable(causes.join("; ")) };
}
