import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http2";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import { eventually, post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { JOIN, JOINED, library } from "../../support/library.ts";
import { startRouterProcess } from "../../support/process.ts";
import { httpService } from "../../support/service.ts";

const CALLER = "00000000000000ca";
const ERROR = 2;

describe("a traced router", () => {
  const cleanUps = [];
  const cleanUp = (action) => cleanUps.push(action);
  afterAll(() => Promise.all(cleanUps.map((action) => action())));
  const spans = [];
  let { books, loans, router } = {};

  beforeAll(async () => {
    const collector = await httpService(
      (response, { body }) => {
        for (const span of JSON.parse(body).resourceSpans[0].scopeSpans[0].spans) {
          const attributes = span.attributes.map(({ key, value }) => [key, Object.values(value)[0]]);
          spans.push({ ...span, attributes: Object.fromEntries(attributes) });
        }
        response.end("{}");
      },
      { cleanUp },
    );
    const settings = {
      log: { operations: true },
      locations: {
        books: { overlay: "live.graphql", subscriptions: { protocol: "sse" } },
        loans: { forwardHeaders: ["traceparent", "baggage", "authorization"] },
      },
    };
    const started = await library(settings, cleanUp);
    ({ books, loans } = started);
    writeFileSync(join(started.folder, "live.graphql"), "type Subscription { returned: ID }");
    const env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: new URL(collector.url).origin,
      OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
      OTEL_BSP_SCHEDULE_DELAY: "20",
    };
    router = await startRouter(started.folder, { env, cleanUp });
  });

  /** Gives the spans of a request by name. The server's ends last. */
  async function trace(body, headers) {
    const id = randomBytes(16).toString("hex");
    const { json } = await post(router.url, body, { headers: { traceparent: `00-${id}-${CALLER}-01`, ...headers } });
    const own = () => spans.filter(({ traceId }) => traceId === id);
    await eventually(() => expect(own().map(({ parentSpanId }) => parentSpanId)).toContain(CALLER));
    return { id, json, named: Object.fromEntries(own().map((span) => [span.name, span])) };
  }

  test("has spans for the request, its plan and each fetch, which each location hears of once", async () => {
    const lists = { tracestate: "shelf=3", baggage: "desk=north" };
    const { id, json, named } = await trace({ query: `query Lent ${JOIN}` }, lists);
    expect(json).toEqual(JOINED);
    const parentSpanId = named["query Lent"].spanId;
    expect(named).toMatchObject({
      "query Lent": { attributes: { "graphql.operation.name": "Lent", "http.response.status_code": 200 } },
      plan: { parentSpanId, attributes: { "serger.plan.cache": "miss", "serger.plan.fetches": 2 } },
      "POST books": { parentSpanId, attributes: { "serger.wave": 1, "serger.entities": 0, "url.full": books.url } },
      "POST loans": {
        parentSpanId,
        attributes: { "serger.wave": 2, "http.response.status_code": 200, "serger.entities": 1 },
      },
    });
    for (const [name, { calls }] of Object.entries({ books, loans })) {
      const traceparent = `00-${id}-${named[`POST ${name}`].spanId}-01`;
      expect(calls.at(-1).headers).toMatchObject({ traceparent, ...lists });
    }
    const times = ["plan", "POST books", "POST loans"].flatMap((name) => [
      BigInt(named[name].startTimeUnixNano),
      BigInt(named[name].endTimeUnixNano),
    ]);
    expect(times).toEqual(times.toSorted((a, b) => Number(a - b)));
    expect((await trace({ query: `query Lent ${JOIN}` })).named.plan.attributes["serger.plan.cache"]).toBe("hit");
  });

  test("a failed fetch shows its retries, the log has its trace, and neither holds a secret", async () => {
    const usual = loans.answer;
    loans.answer = (response) => response.writeHead(503).end('{"errors":[{"message":"secret-reply"}]}');
    const query = 'query($text: String) { a: echo(text: $text) b: echo(text: "secret-literal") open }';
    const { id, named } = await trace({ query, variables: { text: "secret-value" } }, { authorization: "secret-key" });
    loans.answer = usual;
    expect(named["POST loans"]).toMatchObject({
      status: { code: ERROR },
      attributes: { "http.request.resend_count": 2, "http.response.status_code": 503 },
    });
    expect(named.query.attributes["serger.has_errors"]).toBe(true);
    await eventually(() =>
      expect(router.logs().filter((line) => line.trace_id === id)).toMatchObject([
        { level: "warn", location: "loans", code: "LOCATION_HTTP_ERROR" },
        { level: "info", type: "query", errors: true },
      ]),
    );
    expect(JSON.stringify(spans) + router.log).not.toContain("secret-");
  });

  test("an operation that is refused fails its plan's span", async () => {
    const { named } = await trace({ query: "{ nothing }" });
    expect(named.plan).toMatchObject({ status: { code: ERROR }, attributes: { "error.type": "invalid" } });
    expect(named["POST /graphql"].attributes["serger.refused"]).toBe("invalid");
  });

  test("an operation on a WebSocket goes on with the trace in its extensions", async () => {
    const id = "cd".repeat(16);
    const socket = new WebSocket(router.url, "graphql-transport-ws");
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    await once(socket, "message");
    const payload = { query: `query Live ${JOIN}`, extensions: { traceparent: `00-${id}-${CALLER}-01`, baggage: 1 } };
    socket.send(JSON.stringify({ type: "subscribe", id: "1", payload }));
    const names = () => spans.filter(({ traceId }) => traceId === id).map(({ name }) => name);
    await eventually(() => expect(names().sort()).toEqual(["POST books", "POST loans", "plan", "query Live"]));
    socket.close();
    expect(books.calls.at(-1).headers.traceparent).toContain(id);
  });

  test("a subscription's location hears of its trace", async () => {
    const id = "ef".repeat(16);
    const headers = {
      "content-type": "application/json",
      accept: "text/event-stream",
      traceparent: `00-${id}-${CALLER}-01`,
    };
    await (await fetch(router.url, { method: "POST", headers, body: '{"query":"subscription { returned }"}' })).text();
    expect(books.calls.at(-1).headers).toMatchObject({
      accept: "text/event-stream",
      traceparent: expect.stringContaining(id),
    });
  });

  test("an unsampled request passes its context on, and has no spans", async () => {
    const id = "ab".repeat(16);
    const headers = { traceparent: `00-${id}-${CALLER}-00`, baggage: "desk=south" };
    await router.ask(JOIN, { headers });
    expect(books.calls.at(-1).headers).toMatchObject(headers);
    await trace({ query: JOIN });
    expect(spans.filter(({ traceId }) => traceId === id)).toEqual([]);
  });
});

test.each([
  ["http/protobuf", 2, "/v1/traces", undefined],
  ["grpc", 1, "/opentelemetry.proto.collector.trace.v1.TraceService/Export", createServer],
])("a shutdown sends the last spans over %s", async (protocol, front, path, create) => {
  const collector = await httpService(
    (response) => {
      response.writeHead(200, { "content-type": "application/grpc" }).addTrailers({ "grpc-status": "0" });
      response.end(Buffer.alloc(create ? 5 : 0));
    },
    { create },
  );
  const { folder } = await library({ threads: { front } });
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: new URL(collector.url).origin,
    OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
    OTEL_EXPORTER_OTLP_HEADERS: "x-team=library",
    OTEL_EXPORTER_OTLP_TIMEOUT: "20000",
    OTEL_BSP_SCHEDULE_DELAY: "600000",
  };
  const router = await startRouterProcess(folder, { env });
  await Promise.all(Array.from({ length: 12 }, () => router.ask(`query Farewell ${JOIN}`)));
  router.child.kill("SIGTERM");
  expect(await router.exited).toBe(0);
  expect(collector.calls[0]).toMatchObject({ url: path, headers: { "x-team": "library" } });
  expect(collector.calls.flatMap(({ body }) => body.match(/query Farewell/g))).toHaveLength(12);
});
