/**
 * What idle subscriptions cost in memory, whether it comes back, and how soon an event reaches clients that share a
 * subscription. Exits with 1 if memory falls short, or if an event takes more than one join.
 */
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import WebSocket from "ws";
import { findUws } from "../src/transport/servers/uws-library.ts";
import { NodeProgram } from "./node-program.ts";
import { freePort } from "./program.ts";
import { JOINED, SCHEMAS, startClock } from "./services/clock.ts";

const COUNT = 5000;
const AT_ONCE = 100;
const MB = 2 ** 20;
const MOST_HELD = 150 * MB;
/** Libraries that load with the first subscription, compiled code, and tables that have grown. */
const MOST_KEPT = 10 * MB;
const BIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const QUERY = "subscription { tick { chime } }";
const EVENTS = 9;

/** `own` gives each client a header of its own, so that none shares a connection to the location. */
const CASES = [
  { client: "ws", location: "ws", own: false },
  { client: "sse", location: "ws", own: false },
  { client: "ws", location: "ws", own: true },
  { client: "sse", location: "sse", own: true },
] as const;

type Drop = () => void;
/** Hears of each event that a client gets. */
let onEvent = (): void => {};

/** Each subscribes on a connection of its own, and gives the function that drops it. */
const CLIENTS = {
  async ws(url: string, authorization: string): Promise<Drop> {
    const socket = new WebSocket(url, "graphql-transport-ws", { headers: { authorization } });
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    await once(socket, "message");
    socket.on("message", (data) => String(data).includes(JOINED) && onEvent());
    socket.send(JSON.stringify({ type: "subscribe", id: "1", payload: { query: QUERY } }));
    return () => socket.terminate();
  },
  async sse(url: string, authorization: string): Promise<Drop> {
    const headers = { authorization, "content-type": "application/json", accept: "text/event-stream" };
    const sent = request(url, { method: "POST", headers, agent: false }).end(JSON.stringify({ query: QUERY }));
    const [response] = await once(sent, "response");
    response.on("data", (data: Buffer) => data.includes(JOINED) && onEvent());
    return () => response.destroy();
  },
};

const clock = await startClock();
const folder = mkdtempSync(join(tmpdir(), "serger-"));

async function until(holds: () => boolean | Promise<boolean>, what: string): Promise<void> {
  for (const deadline = Date.now() + 30_000; !(await holds()); await sleep(10))
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. The location has ${clock.subscribed}.`);
}

async function startRouter(transport: string, settings: object) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/graphql`;
  const locations = {
    clock: { url: clock.url, schema: "clock.graphql", ...settings },
    bells: { url: clock.bellsUrl, schema: "bells.graphql" },
  };
  const config = { listen: { port, transport }, defaults: { forwardHeaders: "authorization" }, locations };
  for (const [name, sdl] of Object.entries(SCHEMAS)) writeFileSync(join(folder, `${name}.graphql`), sdl);
  writeFileSync(join(folder, "serger.json"), JSON.stringify(config));
  const router = await NodeProgram.start("serger", [BIN, "serve", "--config", join(folder, "serger.json")], port);
  // Its port opens before it serves.
  await router.until(async () => (await fetch(`${url}?query={__typename}`)).ok);
  const hasOpen = async (count: number): Promise<boolean> =>
    (await (await fetch(new URL("/metrics", url))).text()).includes(`\nserger_subscriptions_open ${count}\n`);
  return { router, url, hasOpen };
}

async function subscribeAll(
  subscribe: (index: number) => Promise<Drop>,
  settled: (count: number) => boolean,
): Promise<Drop[]> {
  const drops: Drop[] = [];
  while (drops.length < COUNT) {
    drops.push(...(await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => subscribe(drops.length + index)))));
    await until(() => settled(drops.length), "the subscriptions");
  }
  return drops;
}

async function measureMemory(transport: string, { client, location: protocol, own }: (typeof CASES)[number]) {
  const { router, url, hasOpen } = await startRouter(transport, { subscriptions: { protocol } });
  try {
    const idle = await router.memory();
    const drops = await subscribeAll(
      (index) => CLIENTS[client](url, `user ${own ? index : 0}`),
      (count) => clock.subscribed === count,
    );
    const held = await router.memory();
    for (const drop of drops) drop();
    await until(async () => clock.subscribed === 0 && (await hasOpen(0)), "their end");
    await sleep(1000);
    const after = await router.memory();
    return { rss: held.rss - idle.rss, heap: held.heap - idle.heap, kept: after.heap - idle.heap };
  } finally {
    await router.kill();
  }
}

/** The time is the median of several events, each from its sending until the last client has read it. */
async function measureSharing(transport: string, client: keyof typeof CLIENTS) {
  const { router, url, hasOpen } = await startRouter(transport, { dedupe: true });
  try {
    const drops = await subscribeAll(
      () => CLIENTS[client](url, "user"),
      () => clock.subscribed > 0,
    );
    await until(() => hasOpen(COUNT), "the subscriptions");
    await sleep(1000);
    const [joinsBefore, times] = [clock.joins, [] as number[]];
    while (times.length < EVENTS) {
      const [start, expected] = [performance.now(), times.length + 1];
      let left = COUNT;
      onEvent = () => --left === 0 && times.push(performance.now() - start);
      clock.tick();
      await until(() => times.length === expected, "the event");
    }
    const { subscribed, joins } = clock;
    for (const drop of drops) drop();
    await until(() => clock.subscribed === 0, "their end");
    return { subscribed, joins: (joins - joinsBefore) / EVENTS, time: times.sort((a, b) => a - b)[EVENTS >> 1] ?? 0 };
  } finally {
    await router.kill();
  }
}

const transports = findUws() ? ["uws", "http"] : ["http"];
try {
  console.log(`One event for ${COUNT} clients that share a subscription`);
  console.log("transport  client  subscriptions at the location  joins  ms to the last client");
  for (const transport of transports) {
    for (const client of ["ws", "sse"] as const) {
      const { subscribed, joins, time } = await measureSharing(transport, client);
      if (subscribed !== 1 || joins !== 1) process.exitCode = 1;
      const figures = `${String(subscribed).padStart(29)}  ${joins.toFixed(1).padStart(5)}  ${time.toFixed(0).padStart(21)}`;
      console.log(`${transport.padEnd(9)}  ${client.padEnd(6)}  ${figures}`);
    }
  }

  console.log(`\n${COUNT} idle subscriptions, in MB more than an idle router`);
  console.log("transport  client  location      resident  heap  heap once ended");
  for (const transport of transports) {
    for (const one of CASES) {
      const { rss, heap, kept } = await measureMemory(transport, one);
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
  clock.close();
}
