import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { ClientRequest, OperationContext } from "../../src/contracts/operation-context.ts";
import { subscriptions } from "../../src/location/subscriptions/subscribe.ts";
import { eventually } from "../support/client.ts";
import { httpService } from "../support/service.ts";

const EXACT = '{"id":12345678901234567890,"name":"Zoë"}';
const BODY = `{"query":"subscription { a }","variables":${EXACT}}`;

function subscriptionsAt(protocol, url, { onProtocol, ...more } = {}) {
  const settings = { url, headers: { "x-key": "k" }, forwardHeaders: [], timeout: 30_000, responseSize: 1000, ...more };
  return subscriptions({ ...settings, subscriptions: { protocol, url, buffer: 1000 } }, { onProtocol });
}

const repliesOf = (protocol, url, { context, ...more } = {}) =>
  repliesFrom(subscriptionsAt(protocol, url, more).subscribe, context);

async function repliesFrom(subscribe, context = new OperationContext()) {
  const replies = [];
  for await (const { body, failure } of subscribe({ body: Buffer.from(BODY), context }))
    replies.push([failure?.code, body?.toString()].filter(Boolean).join(" "));
  return replies;
}

/** `answer` is called for each `subscribe`. */
async function socketService(answer) {
  const server = createServer().listen(0, "127.0.0.1");
  const service = { connections: 0, heard: [], url: "", sockets: new WebSocketServer({ server }) };
  service.sockets.on("connection", (socket) => {
    service.connections++;
    socket.on("message", (data) => {
      const { type, id } = JSON.parse(data);
      service.heard.push(String(data));
      if (type === "connection_init") socket.send('{"type":"connection_ack"}');
      if (type === "subscribe")
        answer(
          (type, payload) => socket.send(`{"id":"${id}","type":"${type}"${payload ? `,"payload":${payload}` : ""}}`),
          socket,
        );
    });
  });
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return Object.assign(service, { url: `http://127.0.0.1:${server.address().port}/` });
}

const streaming = (text) =>
  httpService((response) => response.writeHead(200, { "content-type": "text/event-stream" }).end(text));

describe("over a WebSocket", () => {
  test("long numbers and text pass both ways, and headers are also parameters", async () => {
    const service = await socketService((send) => [send("next", `{"data":${EXACT}}`), send("complete")]);
    expect(await repliesOf("ws", service.url)).toEqual([`{"data":${EXACT}}`]);
    expect(JSON.parse(service.heard[0]).payload).toEqual({ "x-key": "k" });
    expect(service.heard[1]).toContain(BODY.slice(0, -1));
    await eventually(() => expect(service.sockets.clients.size).toBe(0));
  });

  test("subscriptions of different traces and ids share a connection, and each has those in its extensions", async () => {
    const sends = [];
    const service = await socketService((send) => sends.push(send) === 2 && sends.map((one) => one("complete")));
    const tracedBy = (id) =>
      new OperationContext(
        Object.assign(new ClientRequest(), { givenId: id, trace: { headers: ["traceparent", id] } }),
      );
    const settings = { url: service.url, headers: {}, forwardHeaders: [], timeout: 30_000, responseSize: 1000 };
    const { subscribe } = subscriptions({
      ...settings,
      subscriptions: { protocol: "ws", url: service.url, buffer: 1000 },
    });
    await Promise.all(["a", "b"].map((id) => subscribe({ body: Buffer.from(BODY), context: tracedBy(id) }).next()));
    expect(service.connections).toBe(1);
    expect(service.heard.slice(1).map((text) => JSON.parse(text).payload.extensions)).toEqual(
      ["a", "b"].map((id) => ({ traceparent: id, "x-request-id": id })),
    );
  });

  test.each([
    [
      "a request that is too large for the location",
      "x".repeat(20_000),
      (_, socket) => socket.close(1009),
      "UNREACHABLE",
      2,
    ],
    ["an event that is too large", "", (send) => send("next", `"${"x".repeat(2000)}"`), "REPLY_TOO_LARGE", 1],
    ["a request over which the location closes", "", (_, socket) => socket.close(4500), "UNREACHABLE", 4],
  ])("%s ends only its own subscription", async (_, padding, fail, code, connections) => {
    const sends = [];
    const service = await socketService((send, socket) =>
      service.heard.at(-1).includes('"query":"bad') ? fail(send, socket) : sends.push([send, socket]),
    );
    const settings = { url: service.url, headers: {}, forwardHeaders: [], timeout: 30_000, responseSize: 1000 };
    const { subscribe } = subscriptions({
      ...settings,
      subscriptions: { protocol: "ws", url: service.url, buffer: 1000 },
    });
    const contexts = [];
    onTestFinished(() => void contexts.map((context) => context.cancel()));
    const first = async (query) => {
      contexts.push(new OperationContext());
      return (await subscribe({ body: Buffer.from(JSON.stringify({ query })), context: contexts.at(-1) }).next()).value;
    };
    const others = Promise.all([1, 2, 3].map(() => first("good")));
    const open = () => sends.filter(([, socket]) => socket.readyState === socket.OPEN);
    await eventually(() => expect(open()).toHaveLength(3));
    expect((await first(`bad${padding}`)).failure.code).toBe(`LOCATION_${code}`);
    await eventually(() => expect(open()).toHaveLength(3));
    for (const [send] of open()) send("next", "{}");
    expect(await others).toEqual(Array(3).fill({ body: Buffer.from("{}") }));
    expect(service.connections).toBe(connections);
  });

  test.each([
    [
      "an error message",
      (send) => send("error", '[{"message":"No"}]'),
      'SUBSCRIPTION_FAILED {"errors":[{"message":"No"}]}',
    ],
    ["too large an event", (send) => send("next", `{"data":"${"x".repeat(2000)}"}`), "LOCATION_REPLY_TOO_LARGE"],
    ["what is no message", (_, socket) => socket.send("<html>"), "LOCATION_UNREACHABLE"],
    ["a normal closing", (_, socket) => socket.close(1000), "LOCATION_UNREACHABLE"],
  ])("%s is a failure, and nothing connects again", async (_, answer, reply) => {
    const service = await socketService(answer);
    expect(await repliesOf("ws", service.url)).toEqual([reply]);
    await eventually(() => expect(service.sockets.clients.size).toBe(0));
    expect(service.connections).toBe(1);
  });
});

describe("over SSE", () => {
  test("long numbers and text pass both ways, whatever the line ends", async () => {
    const service = await streaming(`: hello\r\n\r\ndata: {"data":\r\ndata: ${EXACT}}\r\n\r\nevent: complete\r\n\r\n`);
    expect(await repliesOf("sse", service.url)).toEqual([`{"data":\n${EXACT}}`]);
    expect(service.calls).toMatchObject([{ body: BODY, headers: { "x-key": "k", accept: "text/event-stream" } }]);
  });

  test.each([
    ["an end without complete", "", "LOCATION_UNREACHABLE"],
    ["too large an event", `data: ${"x".repeat(2000)}`, "LOCATION_REPLY_TOO_LARGE"],
  ])("%s is a failure", async (_, text, code) => {
    expect(await repliesOf("sse", (await streaming(text)).url)).toEqual([code]);
  });

  test("a refusal keeps its body", async () => {
    const { url } = await httpService((response) => response.writeHead(401).end('{"errors":[]}'));
    expect(await repliesOf("sse", url)).toEqual(['LOCATION_HTTP_ERROR {"errors":[]}']);
  });
});

describe.each(["ws", "sse"])("over %s", (protocol) => {
  test("a location that is down is a failure", async () => {
    const service = await httpService(() => {});
    service.stop();
    expect(await repliesOf(protocol, service.url)).toEqual(["LOCATION_UNREACHABLE"]);
  });

  test("a location that never answers is a failure after its timeout", async () => {
    const { url } = await httpService(() => {});
    expect(await repliesOf(protocol, url, { timeout: 50 })).toEqual(["LOCATION_TIMEOUT"]);
  });

  test("a client that leaves while the location is being reached ends the attempt", async () => {
    const context = new OperationContext();
    const service = await httpService(() => context.cancel());
    expect(await repliesOf(protocol, service.url, { context })).toEqual([]);
    await eventually(() => expect(service.calls[0].cancelled).toBe(true));
  });
});

/** Speaks only the subprotocol of subscriptions-transport-ws. `greeting` answers `connection_init`. */
async function legacyService(answer, greeting = '{"type":"connection_ack"}') {
  const sockets = new WebSocketServer({ host: "127.0.0.1", port: 0, handleProtocols: () => "graphql-ws" });
  const heard = [];
  sockets.on("connection", (socket) => {
    socket.on("message", (data) => {
      const { type, id } = JSON.parse(data);
      heard.push(type);
      if (type === "connection_init") for (const message of ['{"type":"ka"}', greeting]) socket.send(message);
      if (type === "start")
        answer((type, payload = null) => socket.send(`{"id":"${id}","type":"${type}","payload":${payload}}`));
    });
  });
  await once(sockets, "listening");
  onTestFinished(() => void sockets.close());
  return { heard, url: `http://127.0.0.1:${sockets.address().port}/` };
}

describe("over the older subprotocol", () => {
  test("its one error is the location's, and a refused connection fails", async () => {
    const failing = await legacyService((send) => send("error", '{"message":"No."}'));
    expect(await repliesOf("legacy-ws", failing.url)).toEqual(['SUBSCRIPTION_FAILED {"errors":[{"message":"No."}]}']);
    const refusing = await legacyService(() => {}, '{"type":"connection_error","payload":{"message":"Who?"}}');
    expect(await repliesOf("legacy-ws", refusing.url)).toEqual(["LOCATION_UNREACHABLE"]);
  });

  test("a client that leaves stops its subscription", async () => {
    const context = new OperationContext();
    const service = await legacyService(() => context.cancel());
    await repliesOf("legacy-ws", service.url, { context });
    await eventually(() => expect(service.heard).toEqual(["connection_init", "start", "stop"]));
  });
});

describe("with no protocol set", () => {
  const EVENT = `{"data":${EXACT}}`;
  test.each([
    ["ws", () => socketService((send) => [send("next", EVENT), send("complete")])],
    ["legacy-ws", () => legacyService((send) => [send("data", EVENT), send("complete")])],
    ["sse", () => streaming(`event: next\ndata: ${EVENT}\n\nevent: complete\ndata:\n\n`)],
  ])("a location that speaks %s is found to", async (protocol, start) => {
    const found = [];
    expect(await repliesOf(undefined, (await start()).url, { onProtocol: (name) => found.push(name) })).toEqual([
      EVENT,
    ]);
    expect(found).toEqual([protocol]);
  });

  test.each([
    [400, "LOCATION_UNREACHABLE"],
    [401, 'LOCATION_HTTP_ERROR {"errors":[{"message":"No."}]}'],
  ])("a location that answers all with %d gives %s", async (status, expected) => {
    const { url } = await httpService((response) => response.writeHead(status).end('{"errors":[{"message":"No."}]}'));
    expect(await repliesOf(undefined, url)).toEqual([expected]);
  });

  test("a refusal in the protocol that was found keeps its errors", async () => {
    const refusal = '{"errors":[{"message":"Slow down."}]}';
    let isFirst = true;
    const { url } = await httpService((response) => {
      if (response.req.method !== "POST") response.writeHead(405).end();
      else if (!isFirst) response.writeHead(429).end(refusal);
      else response.writeHead(200, { "content-type": "text/event-stream" }).end("event: complete\ndata:\n\n");
    });
    const { subscribe } = subscriptionsAt(undefined, url);
    expect(await repliesFrom(subscribe)).toEqual([]);
    isFirst = false;
    expect(await repliesFrom(subscribe)).toEqual([`LOCATION_HTTP_ERROR ${refusal}`]);
  });
});
