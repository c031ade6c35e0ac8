import { expect, test } from "vitest";
import { codesOf, eventually } from "../../support/client.ts";
import { answering, JOIN, JOINED, marina } from "../../support/marina.ts";
import { httpService } from "../../support/service.ts";

const NAME = "{ boat { name } }";
const named = (name) => ({ data: { boat: { name } } });
const byHeader = { headers: ["x-to"], onFetch: (_, { headers }) => ({ url: headers["x-to"] }) };

test("a fetch goes to the URL that a hook chose, and is shared only with those that go there too", async () => {
  const other = await httpService((response, { url }) => answering(named(url))(response));
  const { post, boats } = await marina({ plugins: [byHeader], defaults: { dedupe: true } });
  const release = other.hold();
  const asked = ["?a", "?b", "?a"].map((search) => post(NAME, { "x-to": other.url + search }));
  await eventually(() => expect(other.calls).toHaveLength(2));
  expect((await post(NAME)).json).toEqual(named("Tern"));
  release();
  expect((await Promise.all(asked)).map(({ json }) => json)).toEqual(
    ["a", "b", "a"].map((to) => named(`/graphql?${to}`)),
  );
  expect([other.calls.length, boats.calls.length]).toEqual([2, 1]);
});

test("another origin that fails opens only its own circuit", async () => {
  const other = await httpService(answering({}, 503));
  const { post } = await marina({
    plugins: [byHeader],
    defaults: { retries: 0, breaker: { failures: 1, pause: "1h" } },
  });
  await eventually(async () =>
    expect(codesOf((await post(NAME, { "x-to": other.url })).json)).toEqual(["LOCATION_CIRCUIT_OPEN"]),
  );
  expect((await post(NAME)).json).toEqual(named("Tern"));
});

test("a subscription goes to the URL that a hook chose, and onFetchReply sees each event", async () => {
  const event = 'event: next\ndata: {"data":{"docked":{"name":"other"}}}\n\n';
  const other = await httpService(
    answering(`${event}${event}event: complete\ndata:\n\n`, 200, { "content-type": "text/event-stream" }),
  );
  const onFetchReply = ({ result }) => ({ result: { data: { docked: { name: `${result.data.docked.name}!` } } } });
  const { router } = await marina({ plugins: [{ ...byHeader, onFetchReply }] });
  const names = [];
  for await (const { data } of router.subscribe({
    query: "subscription { docked { name } }",
    headers: { "x-to": other.url },
  }))
    names.push(data.docked.name);
  expect(names).toEqual(["other!", "other!"]);
});

test("onFetch sees each fetch, but not introspection, and a URL that an earlier plugin chose", async () => {
  const seen = [];
  const plugins = [
    { onFetch: ({ url }) => ({ url: `${url}?moved` }) },
    { onFetch: (fetch) => void seen.push({ ...fetch }) },
  ];
  const { post, berths } = await marina({ plugins });
  await post("{ __schema { description } boat { berth } }");
  const { query, variables } = JSON.parse(berths.calls[0].body);
  expect(seen.slice(1)).toEqual([{ location: "berths", url: `${berths.url}?moved`, query, variables }]);
});

test.each([
  ["a Response", () => Response.json(named("made up")), named("made up").data, []],
  ["a Response that refuses", () => new Response("no", { status: 401 }), { boat: null }, ["LOCATION_HTTP_ERROR"]],
  [
    "bare errors",
    () => ({ errors: [{ message: "no", path: ["boat"], extensions: { code: "NO" } }] }),
    { boat: null },
    ["NO"],
  ],
  ["a url that is none", () => ({ url: "boats" }), { boat: null }, ["HOOK_FAILED"]],
])("a location is not asked if onFetch returns %s", async (_, onFetch, data, codes) => {
  const { post, boats } = await marina({ plugins: [{ onFetch }] });
  const { json } = await post(NAME);
  expect([json.data, codesOf(json), boats.calls]).toEqual([data, codes, []]);
});

test("onFetchReply sees a failure as a result, and can stand in for it", async () => {
  const seen = [];
  function onFetchReply(reply) {
    seen.push({ ...reply });
    return { result: named("spare") };
  }
  const { post, boats } = await marina({ plugins: [{ onFetchReply }] });
  boats.answer = answering("<html>", 500, { "x-zone": ["a", "b"] });
  expect((await post(NAME)).json).toEqual(named("spare"));
  expect(seen).toMatchObject([
    {
      location: "boats",
      status: 500,
      headers: { "x-zone": "a, b" },
      result: { data: { boat: null }, errors: [{ extensions: { code: "LOCATION_HTTP_ERROR" } }] },
    },
  ]);
});

test("a reply keeps its bytes unless onFetchReply returns a result, and is lost if that throws", async () => {
  function onFetchReply({ location, result }) {
    if (location === "berths") throw new Error("secret");
    result.data.boat.name = "changed";
  }
  const { post } = await marina({ plugins: [{ onFetchReply }] });
  const { json } = await post(JOIN);
  expect([json.data, codesOf(json)]).toEqual([{ boat: { ...JOINED.data.boat, berth: null } }, ["HOOK_FAILED"]]);
});
