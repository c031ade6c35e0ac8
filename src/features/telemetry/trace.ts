/** A request's trace, as the rest of the router sees it. It rides on the `Client`, so nothing tracks async context. */

import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";
import type { PreparedPlan } from "../../execute/prepare.ts";
import type { Outcome } from "../../pipeline/request.ts";
import { traceIdOf } from "./trace-context.ts";

/** An HTTP request, or an operation on a WebSocket, which has no method. */
export interface Arrival {
  readonly method?: string;
  header(name: string): string | undefined;
}

export type StartTrace = (arrival: Arrival) => Trace;

export interface Trace {
  /** What locations are told, as names and values in turn. `traceparent` is first. */
  readonly headers: readonly string[];
  /** Only a sampled request has any. */
  readonly spans: Spans | undefined;
}

export interface Spans {
  /** `start` is by `performance.now()`. */
  planned(start: number, cache: "hit" | "miss", found: PreparedPlan | Outcome): void;
  fetch(location: TracedLocation, send: Send, request: LocationRequest): Promise<LocationReply>;
  answered(outcome: Outcome, hasErrors: boolean): void;
  /** With the status of an HTTP reply. */
  end(status?: number): void;
}

export interface TracedLocation {
  readonly spanName: string;
  readonly attributes: Readonly<Record<string, string | number>>;
}

/** For the log. */
export const idOf = (trace: Trace | undefined): string | undefined => trace && traceIdOf(trace.headers[1] ?? "");

export function traced(send: Send, { name, url }: { readonly name: string; readonly url: string }): Send {
  const { origin, pathname, hostname, port, protocol } = new URL(url);
  const location: TracedLocation = {
    spanName: `POST ${name}`,
    attributes: {
      "http.request.method": "POST",
      // The query of a URL may hold a key.
      "url.full": origin + pathname,
      "server.address": hostname,
      "server.port": Number(port) || (protocol === "https:" ? 443 : 80),
      "serger.location": name,
    },
  };
  return (request) => request.client.trace?.spans?.fetch(location, send, request) ?? send(request);
}
