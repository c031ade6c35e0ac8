/** The last stage. It gives each fetch a span, and notes which locations raised errors. */

import type { Attributes } from "@opentelemetry/api";
import { amended } from "../../base/amended.ts";
import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";
import type { SourceReply, SourceRequest } from "../../contracts/source.ts";
import { StateKey } from "../../contracts/state.ts";
import type { Span } from "../../contracts/trace.ts";
import { CANCELLED } from "../../location/fetch-errors.ts";
import { withEachReply } from "../../pipeline/each-reply.ts";
import type { LocationInfo, Stage } from "../../pipeline/stage.ts";
import { INTROSPECTION } from "../../supergraph/model.ts";
import type { Telemetry } from "./telemetry.ts";

/** The locations that have raised GraphQL errors for an operation. */
export const ERROR_LOCATIONS = new StateKey<string[]>();

export function observeFetches({ meter, startTrace }: Telemetry): Stage {
  return {
    source(next, { name }) {
      if (name === INTROSPECTION) return next;
      const counts = meter.countsAt(name);
      const note = ({ context }: SourceRequest, reply: SourceReply): SourceReply => {
        if (reply.errors.length === 0) return reply;
        counts.errors += reply.errors.length;
        const known = ERROR_LOCATIONS.get(context) ?? ERROR_LOCATIONS.set(context, []);
        if (!known.includes(name)) known.push(name);
        return reply;
      };
      return withEachReply(next, note);
    },
    send: startTrace && traced,
  };
}

function traced(send: Send, { name, url }: LocationInfo): Send {
  const fixed = { ...(url !== undefined && httpAttributes(url)), "serger.location": name };

  async function fetchBelow(parent: Span, request: LocationRequest): Promise<LocationReply> {
    const { rest } = request;
    const attributes = {
      "graphql.operation.type": request.kind,
      "serger.wave": request.wave,
      "serger.entities": request.entities,
      ...fixed,
      ...(request.url !== undefined && httpAttributes(request.url)),
      // A REST call's own path holds the client's values.
      ...(rest && { ...httpAttributes(rest.origin, rest.method, rest.route), "url.template": rest.route }),
    };
    const span =
      url === undefined && !rest
        ? parent.child(`execute ${name}`, "internal", attributes)
        : parent.child(`${rest?.method ?? "POST"} ${name}`, "client", attributes);
    const reply = await span.around(() => send(amended(request, { traceHeaders: span.trace().headers })));
    const { failure, retries, status } = reply;
    span.set({ "http.request.resend_count": retries, "http.response.status_code": status });
    if (failure === CANCELLED) span.set({ "serger.cancelled": true });
    else if (failure) span.fail(failure.code, `The location ${failure.reason}`);
    span.end();
    return reply;
  }

  return (request) => {
    const parent = request.context.trace?.span;
    return parent ? fetchBelow(parent, request) : send(request);
  };
}

function httpAttributes(url: string, method = "POST", path?: string): Attributes {
  const { origin, pathname, hostname, port, protocol } = new URL(url);
  return {
    "http.request.method": method,
    // The query of a URL may hold a key.
    "url.full": origin + (path ?? pathname),
    "server.address": hostname,
    "server.port": Number(port) || (protocol === "https:" ? 443 : 80),
  };
}
