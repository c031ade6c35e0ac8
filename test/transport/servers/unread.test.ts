/** Clients that read slowly, or not at all. */
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { request } from "undici";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { STALL_TIME } from "../../../src/transport/servers/backlogs.ts";
import { eventually } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { library } from "../../support/library.ts";
import { scrape } from "../../support/metrics.ts";
import { TRANSPORTS } from "../../support/transports.ts";

/** More than the system's buffers take. */
const LARGE = "x".repeat(24 << 20);
const DEFERRED = "{ open ... @defer { user } }";

async function start(transport, settings = {}) {
  const { folder, books } = await library({ listen: { transport }, shutdown: { grace: "10m" }, ...settings });
  books.answer = (response) => response.end(`{"data":{"user":"${LARGE}"}}`);
  const router = await startRouter(folder);
  const holding = (check) => eventually(async () => check(expect((await scrape(router.url)).serger_memory_held_bytes)));
  return {
    ...router,
    written: () => holding((held) => held.toBeGreaterThan(2 * LARGE.length - 8192)),
    givenUp: () => holding((held) => held.toBe(0)),
    /** Its body is not read until the test does so. */
    get: (query) =>
      request(`${router.url}?query=${encodeURIComponent(query)}`, {
        headers: { accept: "multipart/mixed;deferSpec=20220824, application/json" },
        reset: true,
      }),
    async webSocket() {
      const socket = new WebSocket(router.url, "graphql-transport-ws").on("error", () => {});
      onTestFinished(() => socket.terminate());
      await once(socket, "open");
      socket.send('{"type":"connection_init"}');
      await once(socket, "message");
      socket.pause();
      return socket;
    },
  };
}

function fakeClock() {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
}

describe.each(TRANSPORTS)("on %s", (transport) => {
  test("a shutdown waits until the last part has left", async () => {
    const router = await start(transport);
    const { body } = await router.get(DEFERRED);
    await router.written();
    const stopped = router.daemon.stop();
    await sleep(100);
    const text = await body.text();
    expect(text.length).toBeGreaterThan(LARGE.length);
    expect(text).toMatch(/"hasNext":false}\r\n--graphql--\r\n\n*$/);
    await stopped;
  });

  test("a WebSocket that pings and never reads is cut off", async () => {
    const socket = await (await start(transport)).webSocket();
    const payload = Buffer.alloc(125);
    for (let round = 0; round < 500 && socket.readyState === socket.OPEN; round++) {
      for (let count = 0; count < 1000; count++) socket.ping(payload);
      await new Promise((resolve) => socket.ping(payload, true, resolve));
      await sleep(0);
    }
    expect(socket.readyState).not.toBe(socket.OPEN);
  });

  test("a WebSocket that does not read its reply is cut off, though it goes on sending", async () => {
    const router = await start(transport);
    const socket = await router.webSocket();
    fakeClock();
    socket.send('{"type":"subscribe","id":"1","payload":{"query":"{ user }"}}');
    await router.written();
    await sleep(100);
    socket.pong();
    vi.advanceTimersByTime(2 * STALL_TIME);
    await router.givenUp();
  });
});

describe.runIf(TRANSPORTS.includes("uws"))("on uws, which leaves all of it to the router", () => {
  test.each(["PUT", "HEAD"])("a client that pipelines %s requests and never reads is cut off", async (method) => {
    const router = await start("uws", { replyHeaders: { "x-filler": "x".repeat(2000) } });
    const socket = connect(Number(new URL(router.url).port), "127.0.0.1").on("error", () => {});
    onTestFinished(() => void socket.destroy());
    const many = `${method} /graphql HTTP/1.1\r\nhost: router\r\n\r\n`.repeat(1000);
    for (let round = 0; round < 50 && !socket.destroyed; round++) {
      socket.pause().write(many);
      await sleep(10);
    }
    expect(socket.destroyed).toBe(true);
  });

  test("the reply without a body that closes its connection is whole", async () => {
    const router = await start("uws");
    const random = vi.spyOn(Math, "random").mockReturnValue(0);
    onTestFinished(() => random.mockRestore());
    const { statusCode, headers } = await request(new URL("/healthz", router.url), { method: "HEAD" });
    expect([statusCode, headers.connection]).toEqual([200, "close"]);
  });

  test.each(["{ user }", DEFERRED])("who reads %s on and on is served, and who stops is cut off", async (query) => {
    const router = await start("uws");
    fakeClock();
    const steady = await router.get(query);
    await router.written();
    let length = 0;
    let pauses = 0;
    for await (const chunk of steady.body) {
      length += chunk.length;
      if (length > pauses * (2 << 20) && ++pauses) vi.advanceTimersByTime(STALL_TIME / 3);
    }
    expect(length).toBeGreaterThan(LARGE.length);
    await router.givenUp();

    const stalled = await router.get(query);
    stalled.body.on("error", () => {});
    await router.written();
    await sleep(100);
    vi.advanceTimersByTime(2 * STALL_TIME);
    await router.givenUp();
    await expect(stalled.body.text()).rejects.toThrow();
  });
});
