import { buildSchema } from "graphql";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { codesOf } from "../../support/client.ts";
import { answering, JOIN, JOINED, marina } from "../../support/marina.ts";

const PARTS = { accept: "multipart/mixed" };
const DEFERRED = "{ boat { name ... @defer { berth } } }";
const DENIED = [{ message: "Denied" }];

describe.each(["onRequest", "onOperation"])("%s answers at once", (hook) => {
  const refusing = Response.json({ errors: DENIED }, { status: 403, headers: { "x-why": "no" } });
  test.each([
    ["a result", { result: { errors: DENIED }, status: 401, headers: { "X-Why": "no" } }, 401, DENIED, "no"],
    ["bare errors", { errors: DENIED }, 200, DENIED, null],
    ["an Error among them", { errors: [new Error("Denied")] }, 200, DENIED, null],
    ["a status alone", { status: 403 }, 403, [{ message: "Forbidden", extensions: { code: "REFUSED_BY_HOOK" } }], null],
    ["a Response, again and again", refusing, 403, DENIED, "no"],
  ])("with %s", async (_, answer, status, errors, why) => {
    const { post, boats } = await marina({ plugins: [{ [hook]: () => answer }] });
    for (const reply of [await post(JOIN), await post(JOIN)])
      expect([reply.status, reply.json, reply.headers.get("x-why")]).toEqual([status, { errors }, why]);
    expect(boats.calls).toEqual([]);
  });
});

test("a Response that is no GraphQL result goes to an HTTP client as it is, and to any other as an error", async () => {
  const onRequest = () => new Response("Log in, Zoë", { status: 302, headers: { location: "/login" } });
  const { post, router } = await marina({ plugins: [{ onRequest }], limits: { batch: 2 } });
  const { status, headers, text } = await post(JOIN);
  expect([status, headers.get("location"), headers.get("content-type"), text]).toEqual([
    302,
    "/login",
    "text/plain;charset=UTF-8",
    "Log in, Zoë",
  ]);
  const refusal = { errors: [{ message: "Log in, Zoë", extensions: { code: "REFUSED_BY_HOOK" } }] };
  expect(await router.execute({ query: JOIN })).toEqual(refusal);
  expect((await post([{ query: JOIN }])).json).toEqual([refusal]);
});

test.each([
  ["onRequest", () => new Error("secret")],
  ["onRequest", () => ({ errors: "secret" })],
  ["onRequest", () => ({ scopes: "admin" })],
  ["onRequest", () => ({ status: 204, result: { data: {} } })],
  ["onOperation", () => ({ labels: true })],
  ["onOperation", () => Promise.reject(new Error("secret"))],
  ["onResponse", () => ({ headers: { "x-a": "a\nb" } })],
  ["onResponse", () => new Response("secret", { status: 401 })],
  ["onReply", () => new Response("secret", { status: 401 })],
])("%s fails closed, and is counted: %s", async (hook, run) => {
  const { post, thrown, router } = await marina({ plugins: [{ [hook]: run }] });
  const { status, json, text } = await post(JOIN);
  expect([status, codesOf(json), thrown.length]).toEqual([500, ["HOOK_FAILED"], 1]);
  expect(text).not.toMatch(/secret|Tern/);
  expect(router.metrics()).toContain(`serger_hook_failures_total{plugin="plugins[0]",hook="${hook}"} 1`);
});

test("a key that means nothing is logged once, and a value that is no object changes nothing", async () => {
  const plugins = [
    {
      onRequest: () => ({ varaibles: {}, headers: { "x-a": "b" } }),
      onReply: () => 7,
      onResponse: () => ({ errors: [] }),
    },
  ];
  const { post, lines } = await marina({ plugins });
  for (const { json, headers } of [await post(JOIN), await post(JOIN)])
    expect([json, headers.get("x-a")]).toEqual([JOINED, null]);
  expect(lines.map(({ msg }) => msg)).toEqual([
    'onRequest of plugins[0] returned the key "varaibles", which means nothing. Did you mean variables?',
    expect.stringContaining('"headers", which means nothing without a result'),
    expect.stringContaining('onResponse of plugins[0] returned the key "errors"'),
  ]);
});

test("hooks run in order on the way in and in reverse on the way out, and the last header wins", async () => {
  const seen = [];
  const pluginOf = (name) => ({
    ...Object.fromEntries(
      ["onRequest", "onOperation", "onFetchReply", "onError", "onReply"].map((hook) => [
        hook,
        () => void seen.push(`${hook} ${name}`),
      ]),
    ),
    onFetch: () => ({ headers: { "x-by": name } }),
    onResponse: () => ({ headers: { "x-by": name, "set-cookie": [`${name}=1`, `${name}2=1`] } }),
  });
  const { post, boats } = await marina({ plugins: ["a", "b"].map(pluginOf), replyHeaders: { "x-by": "config" } });
  boats.answer = answering({ data: { boat: null }, errors: DENIED });
  const { headers } = await post(JOIN);
  expect(seen.join()).toBe(
    "onRequest a,onRequest b,onOperation a,onOperation b,onFetchReply b,onFetchReply a,onError b,onReply b,onError a,onReply a",
  );
  expect([boats.calls[0].headers["x-by"], headers.get("x-by")]).toEqual(["b", "a"]);
  expect(headers.getSetCookie()).toEqual(["b=1", "b2=1", "a=1", "a2=1"]);
});

test("a request can be spread and assigned to, and shows what an earlier plugin changed", async () => {
  const seen = [];
  const first = {
    onRequest(request) {
      request.variables = { id: 2 };
      return { variables: request.variables };
    },
  };
  const second = { headers: ["X-App-*"], onOperation: (request) => void seen.push({ ...request }) };
  const { router } = await marina({ plugins: [first, second] });
  const query = "query Zoe($id: ID) { boat(id: $id) { berth } } # Zoë";
  const headers = { "x-app-a": "ë", "x-other": "1", "x-request-id": "r1", "apollographql-client-name": "ios" };
  const result = await router.execute({ query, headers, address: "0000:0000:0000:0000:0000:ffff:7f00:0001" });
  expect(result.data.boat.berth).toBe("B2");
  expect(seen).toEqual([
    {
      id: "r1",
      query,
      operationName: "Zoe",
      operationType: "query",
      variables: { id: 2 },
      address: "127.0.0.1",
      client: { name: "ios" },
      headers: { "x-app-a": "ë" },
      context: {},
      policies: [],
      labels: [],
    },
  ]);
});

test("plugins add up the policies and labels that hold, and percentages stay the router's", async () => {
  const head = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.7", import: ["@override", "@policy"])`;
  const locations = {
    old: `${head} type Query { a: String b: String c: String @policy(policies: [["x", "y"]]) }`,
    next: `${head} type Query { a: String @override(from: "old", label: "beta") b: String @override(from: "old", label: "percent(100)") }`,
  };
  const named = (name) => (document) => ({
    data: Object.fromEntries([...document.matchAll(/ ([abc])\b/g)].map(([, field]) => [field, name])),
  });
  const granting = (header) => ({
    headers: [header],
    onOperation({ headers, labels, policies }) {
      expect([labels, policies]).toEqual([["beta"], ["x", "y"]]);
      return headers[header] && { labels, policies: [header] };
    },
  });
  const router = createRouter({
    supergraph: compose({ locations }),
    locations: { old: named("old"), next: named("next") },
    plugins: ["x", "y"].map(granting),
  });
  const ask = async (headers) => (await router.execute({ query: "{ a b c }", headers })).data;
  expect(await ask({ x: "1", y: "1" })).toEqual({ a: "next", b: "next", c: "old" });
  expect(await ask({ y: "1" })).toEqual({ a: "next", b: "next", c: null });
  expect(await ask({})).toEqual({ a: "old", b: "next", c: null });
});

describe("onError", () => {
  const onError = (error) => ({ ...error, message: `Zoë: ${error.message}` });
  const failing = answering({ data: null, errors: [{ message: "down" }] });

  test("changes errors and leaves the data's bytes", async () => {
    const { post, boats } = await marina({ plugins: [{ onError: async (error) => onError(error) }] });
    boats.answer = answering(
      '{"data":{"boat":{"tonnes":12345678901234567890,"name":null}},"errors":[{"message":"no","path":["boat","name"]}]}',
    );
    expect((await post("{ boat { tonnes name } }")).text).toBe(
      '{"data":{"boat":{"tonnes":12345678901234567890,"name":null}},"errors":[{"message":"Zoë: no","path":["boat","name"]}]}',
    );
    expect((await post("{ nothing }")).json.errors[0].message).toMatch(/^Zoë: Cannot query/);
  });

  test("sees those of deferred parts", async () => {
    const { post, berths } = await marina({ plugins: [{ onError }] });
    berths.answer = failing;
    const { parts } = await post(DEFERRED, PARTS);
    const messages = [parts[1], ...parts[1].incremental].flatMap(({ errors = [] }) => errors.map((one) => one.message));
    expect(messages).toContain("Zoë: down");
    expect(messages.filter((message) => !message.startsWith("Zoë"))).toEqual([]);
  });

  test("that fails shows no error, and ends a reply in parts", async () => {
    const { post, berths } = await marina({ plugins: [{ onError: () => ({ text: "no message" }) }] });
    berths.answer = failing;
    const { parts, text } = await post(DEFERRED, PARTS);
    expect([codesOf(parts[1]), parts[1].hasNext, parts.length]).toEqual([["HOOK_FAILED"], false, 2]);
    expect(text).not.toContain("down");
  });
});

describe("onResponse", () => {
  test("sees the status that would be sent, and sets that of a stream and of an array", async () => {
    const onResponse = ({ status, errorCount }) => ({ status: 207, headers: { "x-was": `${status} ${errorCount}` } });
    const { post } = await marina({ plugins: [{ onResponse }], limits: { batch: 2 } });
    const replies = [
      await post("{ a b }", { accept: "application/graphql-response+json" }),
      await post(DEFERRED, PARTS),
      await post([{ query: JOIN }]),
    ];
    expect(replies.map(({ status, headers }) => `${status} ${headers.get("x-was")}`)).toEqual([
      "207 400 2",
      "207 200 0",
      "207 200 0",
    ]);
    expect(replies[1].parts).toHaveLength(2);
  });

  test("that fails gives a subscription's place back", async () => {
    const { post, router } = await marina({ plugins: [{ onResponse: () => new Error("no") }] });
    const { json } = await post("subscription { docked { id } }", { accept: "text/event-stream" });
    expect(codesOf(json)).toEqual(["HOOK_FAILED"]);
    expect(router.metrics()).toContain("serger_subscriptions_open 0");
  });

  test("sees what was refused before onRequest, and if it then fails the refusal stands", async () => {
    const counting = {
      onRequest: ({ context }) => void Object.assign(context, { seen: [] }),
      onResponse: (_, { context }) => void context.seen.push(1),
    };
    const marking = { onResponse: ({ status }) => ({ headers: { "x-was": status } }) };
    const rateLimits = { requests: 1, per: "1h" };
    for (const [plugin, was] of [
      [marking, "429"],
      [counting, null],
    ]) {
      const { post } = await marina({ plugins: [plugin], rateLimits });
      await post(JOIN);
      const { status, headers, json } = await post(JOIN);
      expect([status, codesOf(json), headers.get("x-was")]).toEqual([429, ["RATE_LIMITED"], was]);
      expect(headers.has("retry-after")).toBe(true);
    }
  });
});

describe("in the library", () => {
  const sdl = "type Query { a: Int }";
  function routerWith(plugins) {
    const options = { supergraph: compose({ locations: { one: sdl } }), locations: { one: buildSchema(sdl) } };
    const router = createRouter({ ...options, plugins, onError() {} });
    onTestFinished(() => router.close());
    return router;
  }

  test("operations wait for onStart, and closing calls onStop in reverse", async () => {
    const seen = [];
    const pluginOf = (name) => ({
      onStart: () => new Promise(setImmediate).then(() => seen.push(`start ${name}`)),
      onRequest: () => void seen.push(name),
      onStop: () => seen.push(`stop ${name}`),
    });
    const router = routerWith(["a", "b"].map(pluginOf));
    await router.execute({ query: "{ a }" });
    await router.close();
    expect(seen).toEqual(["start a", "start b", "a", "b", "stop b", "stop a"]);
  });

  test("if one plugin cannot start, the others stop and no operation runs", async () => {
    const onStop = vi.fn();
    const router = routerWith([{ onStop }, { onStart: () => Promise.reject(new Error("no keys")) }]);
    expect(codesOf(await router.execute({ query: "{ a }" }))).toEqual(["HOOK_FAILED"]);
    await router.close();
    expect(onStop).toHaveBeenCalledOnce();
  });
});
