import { constants, createServer as createHttp2Server } from "node:http2";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import zlib, { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { OperationContext } from "../../src/contracts/operation-context.ts";
import { connect } from "../../src/location/connect.ts";
import { eventually } from "../support/client.ts";
import { folderWith } from "../support/folder.ts";
import { httpService } from "../support/service.ts";

const PLAIN = {
  name: "shop",
  http2: false,
  keepAlive: { idle: 60_000, lifetime: 0 },
  timeout: 20_000,
  responseSize: 1000,
  headers: {},
  forwardHeaders: [],
  retries: 0,
  breaker: { failures: 0, pause: 1 },
  inflight: 100,
  dedupe: false,
};

/** A frame with one raw block. */
const ZSTD = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, 2, 0x11, 0, 0, ...Buffer.from("ok")]);

const echo = (response, call) => response.end(call.body);
const status = (code, headers, body) => (response) => response.writeHead(code, headers).end(body);
const hang = () => {};
const hangUp = (response) => response.socket.destroy();
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

/** `send` gives the failure's code if there is one, and else the body. */
async function location(answer, settings = {}, { report, ...options } = {}) {
  const service = await httpService(answer, options);
  const connection = connect({ ...PLAIN, url: `${service.url}?v=1`, ...settings }, { report });
  onTestFinished(connection.close);
  const fetch = ({ body = "ok", kind = "query", context = new OperationContext() } = {}) =>
    connection.send({ body: Buffer.from(body), kind, context, wave: 1, entities: 0 });
  const send = (request) => fetch(request).then(({ failure, body }) => failure?.code ?? body.toString());
  const reached = (count) => eventually(() => expect(service.calls).toHaveLength(count));
  return { service, fetch, send, reached };
}

describe("HTTP", () => {
  test("sends its own headers and the listed ones of the client, who cannot replace its own", async () => {
    const settings = { headers: { "x-key": "clé" }, forwardHeaders: ["authorization", "x-key", "constructor"] };
    const { service, send } = await location(echo, settings);
    await send({
      context: Object.assign(new OperationContext(), {
        headers: { authorization: "me", "x-key": "forged", cookie: "a=b" },
      }),
    });
    await send();
    const [first, second] = service.calls;
    expect(first).toMatchObject({ url: "/graphql?v=1", headers: { authorization: "me", "x-key": "cl\xc3\xa9" } });
    expect(Object.keys(first.headers)).not.toContain("cookie");
    expect(second.headers.authorization).toBeUndefined();
  });

  test.each([
    ["gzip", status(200, { "Content-Encoding": "GZIP" }, gzipSync("zipped")), "zipped"],
    ["brotli", status(200, { "content-encoding": "br" }, brotliCompressSync("zipped")), "zipped"],
    ["chunks", (response) => response.write("a", () => response.write("b", () => response.end("c"))), "abc"],
    ["an early hint", (response) => response.writeEarlyHints({ link: "</a>; rel=x" }, () => response.end("b")), "b"],
    ["100 Continue", (response) => response.writeContinue(() => response.end("b")), "b"],
    ["a body like an interim reply", status(200, {}, "HTTP/1.1 100 C\r\n\r\n"), "HTTP/1.1 100 C\r\n\r\n"],
    ["zstd", status(200, { "content-encoding": "zstd" }, ZSTD), zlib.zstdDecompress ? "ok" : "LOCATION_BAD_ENCODING"],
    ["a body of the largest size", status(200, {}, "x".repeat(1000)), "x".repeat(1000)],
    ["one byte more", status(200, {}, "x".repeat(1001)), "LOCATION_REPLY_TOO_LARGE"],
    [
      "more once unzipped",
      status(200, { "content-encoding": "gzip" }, gzipSync("x".repeat(1e5))),
      "LOCATION_REPLY_TOO_LARGE",
    ],
    ["damaged gzip", status(200, { "content-encoding": "gzip" }, "plain"), "LOCATION_BAD_ENCODING"],
    ["a redirect", status(307, { location: "/elsewhere" }), "LOCATION_HTTP_ERROR"],
    ["a closed connection", hangUp, "LOCATION_UNREACHABLE"],
  ])("reads %s", async (_, answer, expected) => {
    const { service, send } = await location(answer);
    expect(await send()).toBe(expected);
    expect(service.calls).toHaveLength(1);
  });

  test("reads several interim replies, however they are split", async () => {
    const interim = "HTTP/1.1 100 Continue\r\n\r\n";
    const text = `${interim}HTTP/1.1 103 Hints\r\na: b\r\n\r\n${interim}HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok`;
    const { fetch } = await location(async ({ socket }) => {
      for (const piece of text.match(/.{1,5}/gs)) await sleep(1, socket.write(piece));
    });
    expect(await fetch()).toMatchObject({ status: 200, body: Buffer.from("ok") });
  });

  test.each([
    [{}, {}, /^serger\/\d/],
    [{ headers: { "user-agent": "own" } }, {}, /^own$/],
    [{ forwardHeaders: ["user-agent"] }, { "user-agent": "client" }, /^client$/],
    [{ forwardHeaders: ["user-agent"] }, {}, /^serger\/\d/],
  ])("names its sender, with %j and a client's %j", async (settings, headers, agent) => {
    const { service, send } = await location(echo, settings);
    await send({ context: Object.assign(new OperationContext(), { headers }) });
    expect(service.calls[0].headers["user-agent"]).toMatch(agent);
  });

  describe.each([false, true])("with http2: %s", (http2) => {
    const options = http2 ? { create: createHttp2Server } : {};

    test("a busy connection is replaced after its lifetime, and no fetch is lost", async () => {
      const keepAlive = { idle: 60_000, lifetime: 30 };
      const { service, send } = await location(echo, { http2, keepAlive, connections: 1 }, options);
      while (service.sockets.size < 3)
        expect(await times(3, () => send({ kind: "mutation" }))).toEqual(["ok", "ok", "ok"]);
      await eventually(() => expect([...service.sockets][0].destroyed).toBe(true));
    });

    test("an idle connection is closed, and one that waits for a reply is not", async () => {
      const slow = (...args) => sleep(80).then(() => echo(...args));
      const { service, send } = await location(slow, { http2, keepAlive: { idle: 20, lifetime: 0 } }, options);
      expect(await send()).toBe("ok");
      await eventually(() => expect([...service.sockets][0].destroyed).toBe(true));
    });

    test("a reply that is cut short, a timeout and a location that is down are failures", async () => {
      const cut = (response) =>
        response.write("{", () => sleep(20).then(() => [...service.sockets].map((one) => one.destroy())));
      const { service, send } = await location(cut, { http2 }, options);
      expect(await send()).toBe("LOCATION_UNREACHABLE");
      service.stop();
      expect(await send()).toBe("LOCATION_UNREACHABLE");
      expect(await (await location(hang, { http2, timeout: 50 }, options)).send()).toMatch(/TIMEOUT|UNREACHABLE/);
    });

    test("headers keep their bytes both ways", async () => {
      const answer = (response, call) =>
        response.writeHead(200, { "set-cookie": [call.headers["x-key"], "b"] }).end(Buffer.from("ok"));
      const { fetch } = await location(
        answer,
        { http2, headers: { "x-key": "clé" }, returnHeaders: ["set-cookie"] },
        options,
      );
      expect((await fetch()).headers.map(([, value]) => value)).toEqual(["cl\xc3\xa9", "b"]);
    });
  });

  test("after a GOAWAY the accepted streams finish, and new ones take another connection", async () => {
    const held = [];
    const { service, send, reached } = await location(
      (response) => held.push(response),
      { http2: true },
      { create: createHttp2Server },
    );
    const replies = times(3, () => send({ kind: "mutation" }));
    await reached(3);
    service.answer = echo;
    held[0].stream.session.close();
    expect(await send({ kind: "mutation" })).toBe("ok");
    for (const response of held) response.end("paid");
    expect(await replies).toEqual(["paid", "paid", "paid"]);
    expect([service.calls.length, service.sockets.size]).toEqual([4, 2]);
  });

  test("a stream that is always refused is sent four times", async () => {
    const refuse = ({ stream }) => stream.close(constants.NGHTTP2_REFUSED_STREAM);
    const { service, send } = await location(refuse, { http2: true }, { create: createHttp2Server });
    expect(await send({ kind: "mutation" })).toBe("LOCATION_UNREACHABLE");
    expect(service.calls).toHaveLength(4);
  });

  test("keeps the body of a reply with a bad status", async () => {
    const { fetch } = await location(status(401, {}, "why"));
    expect(await fetch()).toMatchObject({ body: Buffer.from("why"), failure: { status: 401, transient: false } });
  });

  test("the timeout covers a body that never ends, and is not retried", async () => {
    const { service, send } = await location((response) => response.write("{"), { timeout: 500, retries: 2 });
    expect(await send()).toBe("LOCATION_TIMEOUT");
    await eventually(() => expect(service.calls).toMatchObject([{ cancelled: true }]));
  });

  test("a client that leaves cancels its fetch, and one that still waits for a connection is never sent", async () => {
    const { service, send, reached } = await location(hang, { connections: 1 });
    const context = new OperationContext();
    const replies = times(2, () => send({ context }));
    await reached(1);
    service.answer = echo;
    context.cancel();
    expect([...(await replies), await send({ context })]).toEqual(Array(3).fill("REQUEST_CANCELLED"));
    expect(await send({ body: "next" })).toBe("next");
    expect(service.calls).toMatchObject([{ cancelled: true }, { body: "next" }]);
  });

  test("a pool reuses its connections", async () => {
    const { service, send } = await location(echo, { connections: 2 });
    expect(await times(10, (body) => send({ body: `${body}` }))).toEqual([..."0123456789"]);
    expect(service.sockets.size).toBe(2);
  });

  test("reaches a Unix socket", async () => {
    const path = join(folderWith({}), "shop.sock");
    const { service, send } = await location(echo, { socket: path, url: "http://shop.invalid/graphql" }, { path });
    expect(await send()).toBe("ok");
    expect(service.calls[0].headers.host).toBe("shop.invalid");
  });

  test("HTTP/2 carries many fetches on one connection, and never sends a mutation twice", async () => {
    const { service, send, reached } = await location(
      echo,
      { http2: true, connections: 1 },
      { create: createHttp2Server },
    );
    const release = service.hold();
    const replies = times(10, (body) => send({ body: `${body}`, kind: "mutation" }));
    await reached(10);
    release();
    expect(await replies).toEqual([..."0123456789"]);
    expect(service.sockets.size).toBe(1);

    const held = [];
    service.answer = (response) => held.push(response);
    const lost = times(3, () => send({ kind: "mutation" }));
    await reached(13);
    service.answer = echo;
    held[0].stream.session.destroy();
    expect(await lost).toEqual(Array(3).fill("LOCATION_UNREACHABLE"));
    expect(await send()).toBe("ok");
    expect(service.calls).toHaveLength(14);
  });

  test("the operator hears the cause once, and the reason holds no address", async () => {
    const report = vi.fn();
    const { service, fetch } = await location(echo, {}, { report });
    service.stop();
    const [{ failure }] = await times(5, () => fetch());
    expect(failure.reason).not.toMatch(/127|ECONN/);
    expect(report.mock.calls).toEqual([
      [expect.objectContaining({ cause: expect.stringContaining("ECONNREFUSED") }), 1, expect.any(OperationContext)],
    ]);
  });
});

describe("retries", () => {
  test.each([
    ["query", "429", status(429), 3],
    ["query", "502", status(502), 3],
    ["query", "a closed connection", hangUp, 3],
    ["query", "500", status(500), 1],
    ["query", "a wait past the timeout", status(503, { "retry-after": "60" }), 1],
    ["query", "a date past the timeout", status(503, { "retry-after": new Date(Date.now() + 1e7).toUTCString() }), 1],
    ["mutation", "503", status(503), 1],
    ["mutation", "a closed connection", hangUp, 1],
  ])("a %s that meets %s", async (kind, _, answer, attempts) => {
    const { service, send } = await location(answer, { retries: 2 });
    expect(await send({ kind })).toMatch(/^LOCATION_/);
    expect(service.calls).toHaveLength(attempts);
  });

  test("wait for as long as Retry-After asks", async () => {
    const until = performance.now() + 1000;
    const busy = status(429, { "retry-after": "1" });
    const { send } = await location((...args) => (performance.now() < until ? busy : echo)(...args), { retries: 1 });
    expect(await send()).toBe("ok");
  });
});

describe("the breaker", () => {
  test("opens after failures in a row, lets one trial through, and closes on an answer", async () => {
    const { service, send } = await location(status(503), { breaker: { failures: 3, pause: 60_000 } });
    await times(3, () => send());
    expect(await send()).toBe("LOCATION_CIRCUIT_OPEN");
    expect(service.calls.map(({ body }) => body)).toEqual(["ok", "ok", "ok", '{"query":"{__typename}"}']);
    service.answer = echo;
    expect(await send()).toBe("LOCATION_CIRCUIT_OPEN");
    const now = performance.now.bind(performance);
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 60_000);
    onTestFinished(() => clock.mockRestore());
    expect(await times(2, () => send())).toEqual(["ok", "LOCATION_CIRCUIT_OPEN"]);
    expect(await times(2, () => send())).toEqual(["ok", "ok"]);
  });

  test.each([
    ["is slow", hang],
    ["gets 504", status(504)],
    ["breaks the connection", hangUp],
  ])("is not opened by a field that %s, while the location answers others", async (_, fail) => {
    const answer = (response, call) => (call.body === "report" ? fail : echo)(response, call);
    const { send } = await location(answer, { timeout: 500, breaker: { failures: 2, pause: 60_000 } });
    await times(5, () => send({ body: "report" }));
    expect(await send()).toBe("ok");
  });

  test("is not opened by what one client can cause, nor by failures with answers between them", async () => {
    const { send } = await location((response, { body }) => response.writeHead(Number(body)).end("ok"), {
      breaker: { failures: 2, pause: 60_000 },
    });
    for (const body of "500 500 429 429 401 401 503 200 503".split(" ")) await send({ body });
    expect(await send({ body: "200" })).toBe("ok");
  });
});

test("a location with its most fetches under way fails the next at once", async () => {
  const { service, send, reached } = await location(echo, { inflight: 2 });
  const release = service.hold();
  const held = times(2, () => send());
  await reached(2);
  expect(await send()).toBe("LOCATION_OVERLOADED");
  release();
  expect([...(await held), await send()]).toEqual(["ok", "ok", "ok"]);
});

test("the joins of events wait for their turn, and leave room for queries", async () => {
  const { service, send, reached } = await location(echo, { inflight: 4 });
  const release = service.hold();
  const contexts = Array.from({ length: 20 }, () =>
    Object.assign(new OperationContext(), { plan: { operation: "subscription" } }),
  );
  const joins = contexts.map((context) => send({ context }));
  await reached(2);
  const query = send();
  await reached(3);
  contexts[19].cancel();
  release();
  expect(await Promise.all([query, ...joins])).toEqual([...Array(20).fill("ok"), "REQUEST_CANCELLED"]);
});

describe("dedupe", () => {
  const settings = { dedupe: true, forwardHeaders: ["authorization"] };
  const as = (authorization) => Object.assign(new OperationContext(), { headers: { authorization } });

  test("shares a fetch only among the same query of the same user, and only while it is under way", async () => {
    const { service, send } = await location(
      (response, call) => response.end(call.headers.authorization + call.body),
      settings,
    );
    const requests = ["a1", "a1", "b1", "a2", "b1"];
    const replies = requests.map(([user, body]) => send({ context: as(user), body }));
    const mutations = times(2, () => send({ context: as("a"), kind: "mutation" }));
    expect(await Promise.all(replies)).toEqual(requests);
    await mutations;
    await send({ context: as("a"), body: "1" });
    expect(service.calls).toHaveLength(3 + 2 + 1);
  });

  test("a mutation's join does not take the answer of a fetch that began before it", async () => {
    const { service, send } = await location(echo, settings);
    const mutating = Object.assign(as("a"), { plan: { mutates: true } });
    await Promise.all([as("a"), as("a"), mutating].map((context) => send({ context })));
    expect(service.calls).toHaveLength(2);
  });

  test("traces share a fetch, unless their baggage differs", async () => {
    const { service, send } = await location((response, call) => response.end(call.headers.baggage), settings);
    const bags = ["tenant=mill", "tenant=forge", "tenant=mill"];
    const replies = bags.map((baggage, id) => {
      const trace = { headers: ["traceparent", `parent-${id}`, "baggage", baggage] };
      return send({ context: Object.assign(as("a"), { trace }) });
    });
    expect(await Promise.all(replies)).toEqual(bags);
    expect(service.calls).toHaveLength(2);
  });

  test("a shared fetch goes on until its last client has left", async () => {
    const { service, send, reached } = await location(echo, settings);
    const release = service.hold();
    const clients = [as("a"), as("a"), as("b"), as("b")];
    const replies = clients.map((context) => send({ context }));
    await reached(2);
    for (const index of [0, 2, 3]) clients[index].cancel();
    await eventually(() =>
      expect(service.calls.find((call) => call.headers.authorization === "b").cancelled).toBe(true),
    );
    const late = send({ context: as("b") });
    release();
    const left = "REQUEST_CANCELLED";
    expect(await Promise.all([...replies, late])).toEqual([left, "ok", left, left, "ok"]);
  });
});
