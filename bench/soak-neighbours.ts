/** What the soak's router depends on beside the benchmark's graph. Each can be made to misbehave, and all are on loopback. */
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createHttp2Server, type ServerHttp2Session } from "node:http2";
import { createServer as createRawServer, type Server } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { type WebSocket, WebSocketServer } from "ws";
import { freePort } from "./program.ts";
import type { Additions } from "./site.ts";

const TILLS = `
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
  type Query { till: Int  audit: Int }
  type Mutation { pay: Boolean }
  type Subscription { rung(filter: String): Int  broken: Int }`;

const HOOKS = `
  setInterval(() => {}, 60_000);
  export function onRequest({ query }) {
    if (query.includes("Stray")) Promise.reject(new Error("A stray rejection, as the soak asked"));
    if (query.includes("Stuck")) return new Promise(() => {});
  }`;

export interface Neighbours {
  readonly additions: Additions;
  /** Each is another, so that the router must verify it. */
  token(): Promise<string>;
  keysHang: boolean;
  /** Has the location end its HTTP/2 connections gracefully. */
  goAway(): void;
  /** Sends an event to each subscription. */
  ring(): void;
}

export async function startNeighbours(): Promise<Neighbours> {
  const sessions = new Set<ServerHttp2Session>();
  const tills = createHttp2Server(async (request, response) => {
    const body = await text(request).catch(() => "");
    if (body.includes("audit")) return;
    if (body.includes("pay")) await sleep(200);
    response.end('{"data":{"till":1,"pay":true}}');
  }).on("session", (session) => sessions.add(session.on("close", () => sessions.delete(session))));

  const subscribed = new Map<WebSocket, Set<string>>();
  const events = createServer();
  new WebSocketServer({ server: events, maxPayload: 64 << 10 }).on("connection", (socket) => {
    const ids = new Set<string>();
    subscribed.set(socket, ids);
    socket.on("error", () => {}).on("close", () => subscribed.delete(socket));
    socket.on("message", (data) => {
      const { id, type, payload } = JSON.parse(String(data));
      if (type === "connection_init") socket.send('{"type":"connection_ack"}');
      else if (type === "ping") socket.send('{"type":"pong"}');
      else if (type !== "subscribe") ids.delete(id);
      else if (payload.query.includes("broken")) socket.close(4500);
      else ids.add(id);
    });
  });

  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const jwks = JSON.stringify({ keys: [await exportJWK(publicKey)] });
  const keys = createServer((_, response) => void (neighbours.keysHang || response.end(jwks)));
  const silentRedis = createRawServer((socket) => socket.on("error", () => {}).resume());

  const location = {
    url: `http://${await listen(tills)}/`,
    schema: "tills.graphql",
    http2: true,
    timeout: "2s",
    subscriptions: { url: `ws://${await listen(events)}/` },
  };
  const settings = {
    hooks: "hooks.mjs",
    jwt: { jwks: `http://${await listen(keys)}/`, refresh: "1s" },
    cache: { redis: `redis://${await listen(silentRedis)}` },
    log: { operations: true },
  };
  const neighbours: Neighbours = {
    additions: { settings, locations: { tills: location }, files: { "tills.graphql": TILLS, "hooks.mjs": HOOKS } },
    token: () => new SignJWT().setProtectedHeader({ alg: "ES256" }).setExpirationTime("1m").sign(privateKey),
    keysHang: false,
    goAway() {
      for (const session of sessions) session.close();
    },
    ring() {
      for (const [socket, ids] of subscribed) {
        for (const id of ids) socket.send(JSON.stringify({ id, type: "next", payload: { data: { rung: 1 } } }));
      }
    },
  };
  return neighbours;
}

async function listen(server: Server): Promise<string> {
  const port = await freePort();
  await once(server.listen(port, "127.0.0.1"), "listening");
  return `127.0.0.1:${port}`;
}
