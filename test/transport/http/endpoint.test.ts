import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { auditServer } from "graphql-http";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { eventually, post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { JOIN, JOINED, library, numbered } from "../../support/library.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const INFLIGHT = 4;
const codeOf = (reply) => [reply.status, reply.json.errors?.[0].extensions.code];
const head = (...lines) =>
  ["POST /graphql HTTP/1.1", "host: router", "content-type: application/json", ...lines, "\r\n"].join("\r\n");
const rawPost = (query, ...lines) => {
  const body = JSON.stringify({ query });
  return head(`content-length: ${body.length}`, ...lines) + body;
};

describe.each(TRANSPORTS)("on %s", (transport) => {
  const cleanUps = [];
  const cleanUp = (step) => cleanUps.push(step);
  let books: Awaited<ReturnType<typeof library>>["books"];
  let router: Awaited<ReturnType<typeof startRouter>>;

  beforeAll(async () => {
    const settings = {
      listen: { transport },
      limits: { bodySize: "1mb", inflight: INFLIGHT },
      defaults: { forwardHeaders: ["Authorization"] },
      visibility: { header: "X-Profile" },
    };
    const started = await library(settings, cleanUp);
    books = started.books;
    router = await startRouter(started.folder, { cleanUp });
  });
  afterAll(() => Promise.all(cleanUps.map((step) => step())));

  async function sendRaw(bytes) {
    const socket = connect(Number(new URL(router.url).port), "127.0.0.1").on("error", () => {});
    onTestFinished(() => void socket.destroy());
    await once(socket, "connect");
    socket.write(bytes);
    return socket;
  }
  const statusOf = async (socket) => Number(String(await once(socket, "data")).split(" ")[1]);

  /** Takes every place in `limits.inflight`, which fails if one was not given back. */
  async function fill() {
    books.calls = [];
    const release = books.hold();
    onTestFinished(release);
    const replies = [];
    await eventually(() => {
      if (books.calls.length < INFLIGHT) replies.push(router.ask(JOIN));
      expect(books.calls).toHaveLength(INFLIGHT);
    });
    return async () => {
      release();
      return (await Promise.all(replies)).filter(({ status }) => status === 200).map((reply) => reply.json);
    };
  }

  test("the start-up line names the transport", () => {
    expect(router.logs()[0].msg).toContain(transport === "uws" ? "on uWebSockets.js" : "on node:http");
  });

  test("passes the audit of GraphQL over HTTP", async () => {
    // The audit sends all of its requests at once.
    let last = Promise.resolve();
    const fetchFn = (...args) => {
      last = last.then(() => fetch(...args));
      return last;
    };
    const results = await auditServer({ url: router.url, fetchFn });
    expect(results.length).toBeGreaterThan(50);
    expect(results.filter(({ status }) => status !== "ok").map(({ name }) => name)).toEqual([]);
  });

  test("text passes unchanged, over GET and in a body of many chunks", async () => {
    const query = 'query ($text: String) { a: echo(text: $text) b: echo(text: "ß👍") }';
    const search = new URLSearchParams({ query, variables: '{"text":"é +&👍"}', operationName: "" });
    expect(await (await fetch(`${router.url}?${search}`)).json()).toEqual({ data: { a: "é +&👍", b: "ß👍" } });
    const text = "é👍".repeat(150_000);
    expect((await post(router.url, { query, variables: { text } })).json.data.a === text).toBe(true);
  });

  test.each([
    ["application/json;q=0.5, application/graphql-response+json", 400, "application/graphql-response+json"],
    ["Application/GraphQL-Response+JSON;q=0.5, application/json", 200, "application/json"],
    ["text/html, */*;q=0.8", 200, "application/json"],
    ["multipart/mixed;deferSpec=20220824, application/json", 200, "application/json"],
    ["text/html, application/json;q=0", 406, "application/json"],
  ])("an invalid operation that accepts %s gets %d", async (accept, status, type) => {
    const reply = await router.ask("{ nothing }", { headers: { accept } });
    expect([reply.status, reply.headers.get("content-type")]).toEqual([status, `${type}; charset=utf-8`]);
  });

  test("what another site's page can send runs no mutation", async () => {
    books.calls = [];
    const types = [
      "text/plain",
      "text/plain; application/json",
      "multipart/form-data",
      "application/json; charset=utf-16",
    ];
    for (const type of types) {
      const reply = await router.ask("mutation { touch }", { headers: { "content-type": type } });
      expect(codeOf(reply)).toEqual([415, "UNSUPPORTED_MEDIA_TYPE"]);
    }
    const got = await fetch(`${router.url}?query=mutation{touch}`);
    expect([got.status, got.headers.get("allow")]).toEqual([405, "POST"]);
    expect(books.calls).toEqual([]);
  });

  test("a bad request is told what is wrong", async () => {
    const messageOf = async (body) => (await post(router.url, body)).json.errors[0].message;
    expect(await messageOf('{"query": "é" ]')).toMatch(/not valid JSON: .*position 14/);
    expect(await messageOf([{ query: JOIN }])).toMatch(/is an array/);
    expect(await messageOf({ query: JOIN, variables: "{}" })).toBe('"variables" must be an object.');
    expect(codeOf(await router.ask(JOIN, { method: "PUT" }))).toEqual([405, "METHOD_NOT_ALLOWED"]);
    expect(codeOf(await post(new URL("/api", router.url), {}))).toEqual([404, "NOT_FOUND"]);
  });

  test("a body past limits.bodySize gets 413, whether it is declared or chunked", async () => {
    expect(codeOf(await router.ask("#".repeat(2 ** 21)))).toEqual([413, "BODY_TOO_LARGE"]);
    expect(await statusOf(await sendRaw(head("content-length: 900000000")))).toBe(413);
    const chunks = `10000\r\n${" ".repeat(2 ** 16)}\r\n`.repeat(20);
    expect(await statusOf(await sendRaw(head("transfer-encoding: chunked") + chunks))).toBe(413);
  });

  test("a listed header reaches locations byte for byte, and no other does", async () => {
    const reply = await router.ask("{ user }", { headers: { authorization: "Zoë Q", cookie: "a=b" } });
    expect(reply.json).toEqual({ data: { user: "Zoë Q" } });
    expect(books.calls.at(-1).headers.cookie).toBeUndefined();
  });

  test("a line break in a forwarded header reaches no location", async () => {
    books.calls = [];
    for (const lineBreak of ["\r", "\n", "\r\n "])
      await sendRaw(rawPost("{ user }", `authorization: a${lineBreak}x-b: 1`));
    expect((await router.ask(JOIN)).json).toEqual(JOINED);
    expect(books.calls.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test.each([
    ["staff", { book: { price: 9 } }],
    ["guest", undefined],
    ["*", undefined],
    ["", undefined],
  ])("the profile %j sees %j", async (profile, data) => {
    expect((await router.ask("{ book { price } }", { headers: { "x-profile": profile } })).json.data).toEqual(data);
  });

  test("a slow reader gets a large reply whole", async () => {
    const count = 1_500_000;
    const sent = request(router.url, { method: "POST", headers: { "content-type": "application/json" } });
    const [response] = await once(sent.end(JSON.stringify({ query: `{ repeat(count: ${count}) }` })), "response");
    await sleep(200);
    expect((await router.ask(JOIN)).json).toEqual(JOINED);
    expect((await json(response)).data.repeat === numbered(count)).toBe(true);
  });

  test("past limits.inflight a request gets 503, and the probes still answer", async () => {
    const finish = await fill();
    const refused = await router.ask(JOIN);
    expect([...codeOf(refused), refused.headers.get("retry-after")]).toEqual([503, "OVERLOADED", "1"]);
    expect((await fetch(new URL("/healthz", router.url), { method: "HEAD" })).status).toBe(200);
    expect((await fetch(new URL("/readyz?probe", router.url))).status).toBe(200);
    expect(await finish()).toEqual(Array(INFLIGHT).fill(JOINED));
  });

  test("clients that leave cancel their fetches and give their places back", async () => {
    const reader = await sendRaw(rawPost("{ repeat(count: 1500000) }"));
    await once(reader, "readable");
    books.calls = [];
    const release = books.hold();
    const sockets = [reader, await sendRaw(rawPost(JOIN).slice(0, -5)), await sendRaw(rawPost(JOIN))];
    await eventually(() => expect(books.calls).toHaveLength(1));
    // A second request before the first has its reply.
    sockets[2].write(rawPost(JOIN));
    await sleep(100);
    for (const socket of sockets) socket.destroy();
    await eventually(() => expect(books.calls.filter(({ cancelled }) => !cancelled)).toEqual([]));
    release();
    expect(await (await fill())()).toEqual(Array(INFLIGHT).fill(JOINED));
  });
});
