/** A location's subscriptions: which protocol they take, which clients share one, and which go on after a reload. */
import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { recordOf } from "../../base/header-lists.ts";
import { REQUEST_ID } from "../../contracts/operation-context.ts";
import type { LocationRequest, Subscribe } from "../../contracts/send.ts";
import { StateKey } from "../../contracts/state.ts";
import { prepareHeaders } from "../headers.ts";
import { connector, type HttpSettings } from "../http.ts";
import { type Report, reporter } from "../policies/reported.ts";
import { MOST_DETOURS, movedTo } from "../rerouted.ts";
import { findingProtocol } from "./find-protocol.ts";
import { Inbox } from "./inbox.ts";
import { overSse } from "./over-sse.ts";
import { overWebSocket } from "./over-websocket.ts";
import type { Protocol, ProtocolName } from "./protocol.ts";
import { Upstream } from "./upstream.ts";

export interface SubscriptionSettings {
  /** Left out, it is found by trying. */
  readonly protocol: ProtocolName | undefined;
  /** With http: or https:, whatever the protocol. */
  readonly url: string;
  /** How many bytes of events may wait for one client. */
  readonly buffer: number;
}

export interface PublisherSettings extends HttpSettings {
  readonly dedupe: boolean;
  readonly subscriptions: SubscriptionSettings;
}

export interface SubscriptionObserver {
  readonly report?: Report;
  readonly onProtocol?: (name: ProtocolName) => void;
}

export interface Subscriptions {
  readonly subscribe: Subscribe;
  /** Stands for all settings that decide whom the router subscribes to, and as whom. */
  readonly reach: string;
  /** How many are open at the location. */
  count(): number;
}

/** A client's place at a location. */
export interface Membership {
  readonly reach: string;
  /** Stands for what was asked of the location. */
  readonly key: string;
  readonly upstream: Upstream;
  readonly inbox: Inbox;
}

/** Of a `ClientRequest`. One that renews a subscription starts with that of the request before it, and so misses no event. */
export const MEMBERSHIP = new StateKey<Membership>();

const digestOf = (...values: unknown[]): string => hash("sha256", JSON.stringify(values), "base64url");

export function subscriptions(
  settings: PublisherSettings,
  { report, onProtocol }: SubscriptionObserver = {},
): Subscriptions {
  const { socket, tls, headers, forwardHeaders, claimHeaders, dedupe, subscriptions: own } = settings;
  const reach = digestOf(own.url, own.protocol, socket, tls, headers, forwardHeaders, claimHeaders);
  const headersFor = prepareHeaders(settings);
  const note = report && reporter(report);
  const usualProtocol = protocolFor(own.url, settings, onProtocol);
  let detours: LRUCache<string, Protocol> | undefined;
  const detourTo = (url: string): Protocol => {
    detours ??= new LRUCache({ max: MOST_DETOURS, memoMethod: (key) => protocolFor(key, movedTo(key, settings)) });
    return detours.memo(url);
  };
  const upstreams = new Set<Upstream>();
  const shared = new Map<string, Upstream>();

  function keep(upstream: Upstream, key: string): Upstream {
    if (!upstream.isOpen || upstreams.has(upstream)) return upstream;
    upstreams.add(upstream);
    if (dedupe) shared.set(key, upstream);
    upstream.onClose = () => {
      upstreams.delete(upstream);
      if (shared.get(key) === upstream) shared.delete(key);
    };
    return upstream;
  }

  /** Undefined where a renewal would have to skip events, since they answer another question than it asks. */
  function membershipFor({ body, url, context, headers: hooked }: LocationRequest): Membership | undefined {
    // These two describe a plain request.
    const { "content-type": _, accept: __, ...usual } = recordOf(headersFor(context));
    // The request's id goes with its trace, since clients that differ in it may share a socket.
    const { [REQUEST_ID]: id = context.request.id, ...sent } = { ...usual, ...hooked };
    const trace = recordOf(context.trace?.headers ?? []);
    // Unlike the rest of a trace, its baggage is the application's own, and a location may answer by it.
    const key = digestOf(url, sent, trace.baggage, body.toString("latin1"));

    const earlier = MEMBERSHIP.get(context.request);
    if (earlier?.reach === reach && earlier.key === key) {
      keep(earlier.upstream, key);
      return earlier;
    }
    if (earlier && !earlier.inbox.isEmpty) return undefined;
    const inbox = new Inbox(own.buffer, context.memory.budget);
    const known = shared.get(key);
    const upstream = known?.isOpen ? known : keep(new Upstream(), key);
    const protocol = url === undefined ? usualProtocol : detourTo(url);
    upstream.join(inbox, protocol(body, sent, { ...trace, [REQUEST_ID]: id }));
    earlier?.inbox.close();
    return { reach, key, upstream, inbox };
  }

  async function* subscribe(request: LocationRequest): ReturnType<Subscribe> {
    const { context } = request;
    if (context.cancelled) return;
    const membership = membershipFor(request);
    if (!membership) return context.request.cancel();
    const { upstream, inbox } = MEMBERSHIP.set(context.request, membership);
    for await (const reply of inbox.read(context)) {
      if (dedupe) context.request.sharedEvent = `${upstream.id} ${inbox.position}`;
      yield note ? note(reply, context) : reply;
    }
  }

  return { subscribe, reach, count: () => upstreams.size };
}

function protocolFor(url: string, settings: PublisherSettings, onFound = (_: ProtocolName): void => {}): Protocol {
  const { timeout, responseSize, subscriptions: own } = settings;
  // A connection is held for as long as its subscription, and a WebSocket needs HTTP/1.1.
  const publisher = { url: new URL(url), connect: connector({ ...settings, http2: false }), timeout, responseSize };
  const protocolOf = (name: ProtocolName): Protocol =>
    name === "sse" ? overSse(publisher) : overWebSocket(publisher, name);
  return own.protocol ? protocolOf(own.protocol) : findingProtocol(protocolOf, onFound);
}
