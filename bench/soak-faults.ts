/** The faults that the soak causes in turn, beside its load. Each throws if it harms a request that has no part in it. */
import { strictEqual } from "node:assert";
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "graphql-ws/client";
import WebSocket from "ws";
import type { Neighbours } from "./soak-neighbours.ts";
import { WORKLOADS } from "./workloads.ts";

type Fault = (url: string, neighbours: Neighbours) => Promise<void>;

const PATIENCE = 30_000;
const TILL = '{"data":{"till":1}}';

const times = <Value>(count: number, make: (index: number) => Value): Value[] =>
  Array.from({ length: count }, (_, index) => make(index));

let planned = 0;

export const FAULTS: Readonly<Record<string, Fault>> = {
  "abandoned requests": (url) =>
    sendAndLeave(
      url,
      times(30, () => posting(WORKLOADS.deep.call(0).body)),
      5,
    ),

  // These are invalid, and so leave no plans that would look like a leak.
  "abandoned new operations": (url) =>
    sendAndLeave(
      url,
      times(30, () => posting(JSON.stringify({ query: `{ ${"till ".repeat(50)} unknown${planned++ % 300} }` }))),
      5,
    ),

  "bodies that never end": (url) =>
    sendAndLeave(
      url,
      times(20, () => posting("x".repeat(200_000)).slice(0, -1)),
      1000,
    ),

  "oversized bodies": (url) =>
    sendAndLeave(
      url,
      times(3, () => posting("x".repeat(3 << 20))),
      500,
    ),

  "unread replies": (url) =>
    sendAndLeave(
      url,
      times(2, () => posting(WORKLOADS.wide.call(0).body).repeat(4)),
      1500,
    ),

  async "unread pongs"(url) {
    const socket = new WebSocket(url, "graphql-transport-ws").on("error", () => {});
    socket.on("open", () => {
      socket.pause();
      socket.send('{"type":"connection_init"}');
      for (let count = 0; count < 2000; count++)
        socket.send(JSON.stringify({ type: "ping", payload: { text: "x".repeat(2000) } }));
    });
    await sleep(1000);
    socket.terminate();
  },

  async "a field that hangs"(url) {
    await Promise.all(times(25, () => ask(url, "{ audit }")));
    strictEqual(await ask(url, "{ till }"), TILL);
  },

  async "a GOAWAY"(url, neighbours) {
    const replies = Promise.all(times(20, () => ask(url, "mutation { pay }")));
    const [texts] = await Promise.all([replies, sleep(Math.random() * 200).then(neighbours.goAway)]);
    for (const text of texts) strictEqual(text, '{"data":{"pay":true}}');
  },

  async "bad subscriptions"(url, neighbours) {
    const client = createClient({ url, webSocketImpl: WebSocket, retryAttempts: 0 });
    const first = (query: string, variables = {}): Promise<string> =>
      client
        .iterate({ query, variables })
        .next()
        .then(({ value }) => JSON.stringify(value), JSON.stringify);
    const others = Promise.all(times(50, () => first("subscription { rung }")));
    let ringing: NodeJS.Timeout | undefined;
    try {
      await sleep(200);
      await first("subscription($text: String) { rung(filter: $text) }", { text: "x".repeat(100_000) });
      await first("subscription { broken }");
      ringing = setInterval(neighbours.ring, 100);
      for (const text of await others) strictEqual(text, '{"data":{"rung":1}}');
    } finally {
      clearInterval(ringing);
      await client.dispose();
    }
  },

  async "hooks that go astray"(url) {
    await sendAndLeave(
      url,
      times(20, () => posting('{"query":"query Stuck { till }"}')),
      300,
    );
    strictEqual(await ask(url, "query Stray { till }"), TILL);
  },

  async "keys that hang"(url, neighbours) {
    neighbours.keysHang = true;
    try {
      strictEqual(await ask(url, "{ till }", { authorization: `Bearer ${await neighbours.token()}` }), TILL);
    } finally {
      neighbours.keysHang = false;
    }
  },
};

/** Gives what went wrong, if anything did. */
export function cause(fault: Fault, url: string, neighbours: Neighbours): Promise<unknown> {
  return Promise.race([fault(url, neighbours).catch((error: unknown) => error), sleep(PATIENCE, "It did not end.")]);
}

async function ask(url: string, query: string, headers = {}): Promise<string> {
  const body = JSON.stringify({ query });
  return (
    await fetch(url, { method: "POST", headers: { "content-type": "application/json", ...headers }, body })
  ).text();
}

function posting(body: string): string {
  return `POST /graphql HTTP/1.1\r\nhost: soak\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

/** Sends each text on a connection of its own, reads nothing, and drops them all after so many milliseconds. */
async function sendAndLeave(url: string, texts: readonly string[], stay: number): Promise<void> {
  const { hostname, port } = new URL(url);
  const sockets: Socket[] = texts.map(() =>
    connect(Number(port), hostname)
      .on("error", () => {})
      .pause(),
  );
  const written = sockets.map((socket, index) => new Promise((resolve) => socket.write(texts[index] ?? "", resolve)));
  await Promise.race([Promise.all(written), sleep(1000)]);
  await sleep(stay);
  for (const socket of sockets) socket.destroy();
}
