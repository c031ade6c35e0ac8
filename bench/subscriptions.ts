/** What idle subscriptions cost in memory, and whether it comes back. Exits with 1 if either falls short. */
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import WebSocket, { WebSocketServer } from "ws";
import { findUws } from "../src/transport/servers/uws-library.ts";
import { NodeProgram } from "./node-program.ts";
import { freePort } from "./program.ts";

const COUNT = 5000;
const AT_ONCE = 100;
const MB = 2 ** 20;
const MOST_HELD = 150 * MB;
/** Libraries that load with the first subscription, compiled code, and tables that have grown. */
const MOST_KEPT = 10 * MB;
const BIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const QUERY = "subscription { tick }";

/** `own` gives each client a header of its own, so that none shares a connection to the location. */
const CASES = [
  { client: "ws", location: "ws", own: false },
  { client: "sse", location: "ws", own: false },
  { client: "ws", location: "ws", own: true },
  { client: "sse", location: "sse", own: true },
] as const;

/** Each subscribes on a connection of its own, and gives the function that drops it. */
const CLIENTS = {
  async ws(url: string, authorization: string): Promise<() => void> {
    const socket = new WebSocket(url, "graphql-transport-ws", { headers: { authorization } });
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    await once(socket, "message");
    socket.send(JSON.stringify({ type: "subscribe", id: "1", payload: { query: QUERY } }));
    return () => socket.terminate();
  },
  async sse(url: string, authorization: string): Promise<() => void> {
    const headers = { authorization, "content-type": "application/json", accept: "text/event-stream" };
    const sent = request(url, { method: "POST", headers, agent: false }).end(JSON.stringify({ query: QUERY }));
    const [response] = await once(sent, "response");
    response.resume();
    return () => response.destroy();
  },
};

// A location that only counts its subscriptions.
let subscribed = 0;
const location = createServer((_, response) => {
  subscribed++;
  response.writeHead(200, { "content-type": "text/event-stream" }).on("close", () => subscribed--);
  response.write(":\n\n");
});
new WebSocketServer({ server: location }).on("connection", (socket) => {
  const ids = new Set<string>();
  socket.on("close", () => {
    subscribed -= ids.size;
  });
  socket.on("message", (data) => {
    const { type, id } = JSON.parse(String(data));
    if (type === "connection_init") socket.send('{"type":"connection_ack"}');
    else if (type === "ping") socket.send('{"type":"pong"}');
    else if (type === "subscribe" && ids.add(id)) subscribed++;
    else if (type === "complete" && ids.delete(id)) subscribed--;
  });
});
const locationPort = await freePort();
await once(location.listen(locationPort, "127.0.0.1"), "listening");

async function until(holds: () => boolean | Promise<boolean>, what: string): Promise<void> {
  for (const deadline = Date.now() + 30_000; !(await holds()); await sleep(10))
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. The location has ${subscribed}.`);
}

async function measure(transport: string, { client, location: protocol, own }: (typeof CASES)[number], folder: string) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/graphql`;
  const clock = { url: `http://127.0.0.1:${locationPort}/`, schema: "clock.graphql", subscriptions: { protocol } };
  const config = { listen: { port, transport }, defaults: { forwardHeaders: "authorization" }, locations: { clock } };
  writeFileSync(join(folder, "clock.graphql"), "type Query { now: Int } type Subscription { tick: Int }");
  writeFileSync(join(folder, "serger.json"), JSON.stringify(config));
  const router = await NodeProgram.start("serger", [BIN, "serve", "--config", join(folder, "serger.json")], port);
  try {
    // A planner's thread is part of an idle router.
    await until(async () => (await fetch(`${url}?query={__typename}`)).ok, "the router");
    const idle = await router.memory();
    const drops: (() => void)[] = [];
    while (drops.length < COUNT) {
      const users = Array.from({ length: AT_ONCE }, (_, index) => `user ${own ? drops.length + index : 0}`);
      drops.push(...(await Promise.all(users.map((user) => CLIENTS[client](url, user)))));
      await until(() => subscribed === drops.length, "the subscriptions");
    }
    const held = await router.memory();
    for (const drop of drops) drop();
    const isEmpty = async () =>
      /^serger_subscriptions_open 0$/m.test(await (await fetch(new URL("/metrics", url))).text());
    await until(async () => subscribed === 0 && (await isEmpty()), "their end");
    await sleep(1000);
    const after = await router.memory();
    return { rss: held.rss - idle.rss, heap: held.heap - idle.heap, kept: after.heap - idle.heap };
  } finally {
    await router.kill();
  }
}

const folder = mkdtempSync(join(tmpdir(), "serger-"));
try {
  console.log(`${COUNT} idle subscriptions, in MB more than an idle router`);
  console.log("transport  client  location      resident  heap  heap once ended");
  for (const transport of findUws() ? ["uws", "http"] : ["http"]) {
    for (const one of CASES) {
      const { rss, heap, kept } = await measure(transport, one, folder);
      const holds = rss <= MOST_HELD && kept <= MOST_KEPT;
      if (!holds) process.exitCode = 1;
      const to = `${one.location}, ${one.own ? "own" : "shared"}`;
      const [resident, used, left] = [rss, heap, kept].map((bytes) => (bytes / MB).toFixed(0));
      const figures = `${resident?.padStart(8)}  ${used?.padStart(4)}  ${left?.padStart(15)}`;
      console.log(
        `${transport.padEnd(9)}  ${one.client.padEnd(6)}  ${to.padEnd(12)}  ${figures}${holds ? "" : "  too much"}`,
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
  location.close().closeAllConnections();
}
