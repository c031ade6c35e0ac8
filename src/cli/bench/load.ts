/** Puts load on a GraphQL endpoint with autocannon. */
import autocannon from "autocannon";

export interface Load<Call> {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly connections: number;
  readonly seconds: number;
  /** Requests a second over all connections. Without it, each sends its next as soon as it has a reply. */
  readonly rate?: number | undefined;
  /** Seconds after which a request counts as lost. */
  readonly timeout: number;
  /** Ends the load early. */
  readonly signal?: AbortSignal;
  next(): Call;
  /** A character that the network split in two arrives in `body` as U+FFFD, since autocannon decodes each piece. */
  onReply(call: Call, reply: { status: number; body: string; milliseconds: number }): void;
  /** No reply came: the connection failed or closed, or the time ran out. */
  onLost(call: Call): void;
  onSecond?(elapsed: number): void;
}

/** `headers` go over those of the load. */
interface LoadCall {
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Resolves to the seconds that it ran. Requests that are under way at the end are neither answered nor lost. */
export function runLoad<Call extends LoadCall>(load: Load<Call>): Promise<number> {
  const { url, connections, seconds, rate, timeout, signal } = load;
  const started = performance.now();
  return new Promise((resolve, reject) => {
    const options: autocannon.Options = {
      url,
      method: "POST",
      headers: { "content-type": "application/json", ...load.headers },
      connections,
      duration: seconds,
      overallRate: rate,
      timeout,
      // autocannon stops at the first sample after the time is up.
      sampleInt: 50,
      setupClient: (client) => client.setRequests([connection(load)]),
    };
    const instance = autocannon(options, (error) => (error ? reject(error) : resolve(elapsed())));
    const elapsed = (): number => (performance.now() - started) / 1000;
    instance.on("tick", () => load.onSecond?.(Math.round(elapsed())));
    signal?.addEventListener("abort", () => instance.stop(), { once: true });
  });
}

/** Times each request itself: autocannon rounds to whole milliseconds, and misses a connection that is closed cleanly. */
function connection<Call extends LoadCall>(load: Load<Call>): autocannon.Request {
  let waiting: { call: Call; since: number } | undefined;
  return {
    setupRequest: (request) => {
      if (waiting) load.onLost(waiting.call);
      waiting = { call: load.next(), since: performance.now() };
      const { body, headers } = waiting.call;
      return { ...request, body, ...(headers && { headers: { ...request.headers, ...headers } }) };
    },
    onResponse: (status, body) => {
      if (waiting) load.onReply(waiting.call, { status, body, milliseconds: performance.now() - waiting.since });
      waiting = undefined;
    },
  };
}
