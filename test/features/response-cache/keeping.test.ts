/** What is kept, under which key, and for how long. */
import { buildSchema } from "graphql";
import { describe, expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { berthsOf, marina, movableClock } from "./marina.ts";

const saying = (control, more) => ({ "cache-control": control, ...more });
const berthsIn = ({ json }) => json.data.boats.map((boat) => boat?.berth ?? null);

test("only the misses of a batch are fetched, and each is counted by location and type", async () => {
  const { fetched, ask, boats, metrics } = await marina();
  expect([await fetched(1, 2), await fetched(3, 2, 4, 1), await fetched(3, 2, 4, 1)]).toEqual(["12", "34", ""]);
  expect(berthsIn(await ask(berthsOf(4, 5, 1)))).toEqual(["berth 4", "berth 5", "berth 1"]);
  expect(boats.calls).toHaveLength(3);
  expect(metrics()).toMatchObject({
    'serger_response_cache_lookups_total{location="berths",type="Boat",result="hit"}': 8,
    'serger_response_cache_lookups_total{location="berths",type="Boat",result="miss"}': 5,
    'serger_response_cache_lookups_total{location="boats",type="Query",result="hit"}': 1,
    serger_response_cache_entries: 8,
  });
});

test("a hit has the bytes that the location sent, however it laid them out", async () => {
  const { router, boats, berths } = await marina();
  const json = '{"z":[1.10,12345678901234567890,"\\u00e9 é }]"],"a":{"b":[]}}';
  boats.write = (result) => JSON.stringify(result).replace('"x"', json);
  berths.write = (result) => JSON.stringify(result, null, 2);
  const query = '{ echo(json: "x") boats(ids: [1, 2]) { berth(prefix: "} é") } }';
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify({ query }) };
  for (let round = 0; round < 2; round++) {
    const response = await router.fetch(new Request("http://router.test/", init));
    expect(await response.text()).toBe(`{"data":{"echo":${json},"boats":[{"berth":"} é 1"},{"berth":"} é 2"}]}}`);
  }
  expect([boats.calls.length, berths.calls.length]).toEqual([1, 1]);
});

describe("a key", () => {
  test("changes with the selection, the arguments and the required values", async () => {
    const { ask, berths } = await marina();
    const boatOf = async (selection, length = 1) =>
      (await ask(`{ boats(ids: [1], length: ${length}) { ${selection} } }`)).json.data.boats[0];
    for (let round = 0; round < 2; round++) {
      expect(await boatOf("berth")).toEqual({ berth: "berth 1" });
      expect(await boatOf("firm")).toEqual({ firm: "firm" });
      expect(await boatOf('berth(prefix: "pier")')).toEqual({ berth: "pier 1" });
      expect(await boatOf('berth(prefix: "quay")')).toEqual({ berth: "quay 1" });
      expect([await boatOf("fee", 7), await boatOf("fee", 9)]).toEqual([{ fee: 7 }, { fee: 9 }]);
    }
    expect(berths.calls).toHaveLength(6);
  });

  test('tells 1 from "1", and null from a variable that is left out', async () => {
    const { ask } = await marina({ root: { echo: (given) => ("json" in given ? [given.json] : "left out") } });
    const echo = async (json) => (await ask("query($json: Json) { echo(json: $json) }", {}, { json })).json.data.echo;
    expect([await echo(1), await echo("1"), await echo(null), await echo()]).toEqual([[1], ["1"], [null], "left out"]);
  });

  test("holds each header that its location gets, but for trace context and those that are ignored", async () => {
    const forwardHeaders = ["authorization", "x-device", "traceparent"];
    const locations = { berths: { forwardHeaders: [] } };
    const { ask, boats, berths } = await marina({
      defaults: { forwardHeaders, cache: { ignoreHeaders: "X-Device" } },
      locations,
    });
    for (const [index, authorization] of ["ann", "bob", undefined, "ann", "bob"].entries()) {
      const headers = { ...(authorization && { authorization }), "x-device": `${index}`, traceparent: `${index}` };
      const { json } = await ask("{ me boats(ids: [1]) { berth } }", headers);
      expect(json.data.me).toBe(authorization ?? "nobody");
    }
    expect([boats.calls.length, berths.calls.length]).toEqual([3, 1]);
  });

  test.each([
    ["a private reply", saying("private, max-age=60")],
    ["a reply that varies by it", saying("max-age=60", { vary: "Authorization" })],
  ])("holds an ignored header too for %s", async (_, headers) => {
    const { ask, boats } = await marina({
      defaults: { forwardHeaders: ["authorization"], cache: { ignoreHeaders: ["authorization"] } },
    });
    boats.headers = headers;
    const me = async (authorization) => (await ask("{ me }", { authorization })).json.data.me;
    expect(await Promise.all(["ann", "bob", "ann"].map(me))).toEqual(["ann", "bob", "ann"]);
    const before = boats.calls.length;
    expect([await me("bob"), await me("ann"), (await ask("{ me }")).json.data.me]).toEqual(["bob", "ann", "nobody"]);
    expect(boats.calls).toHaveLength(before + 1);
  });
});

describe("what is not kept", () => {
  test.each([
    ["private", saying("private, max-age=60")],
    ["no-store", saying("max-age=60, no-store")],
    ["no-lifetime", {}],
    ["expired", saying("max-age=60", { age: "61" })],
    ["vary", saying("max-age=60", { vary: "*" })],
  ])("%s", async (reason, headers) => {
    // Neither the router's own credentials nor any other header say who the client is.
    const defaults = { headers: { authorization: "router" }, forwardHeaders: ["x-user"] };
    const { ask, berths, metrics } = await marina({ defaults });
    berths.headers = headers;
    for (let round = 0; round < 2; round++) await ask(berthsOf(1), { "x-user": "ann" });
    expect(berths.asked()).toBe("11");
    expect(metrics()[`serger_response_cache_not_kept_total{location="berths",reason="${reason}"}`]).toBe(2);
  });

  test("anything of a location whose cache is false, whatever the defaults", async () => {
    const { fetched } = await marina({ defaults: { cache: { ttl: "1m" } }, locations: { berths: { cache: false } } });
    expect([await fetched(1), await fetched(1)]).toEqual(["1", "1"]);
  });

  test("an entity with an error, whose path stays right among hits", async () => {
    const { ask, berths } = await marina();
    berths.entity = ({ id }) => ({ berth: id === "2" ? new Error("lost") : id });
    for (let round = 0; round < 2; round++) {
      const reply = await ask(berthsOf(1, 2, 3));
      expect(berthsIn(reply)).toEqual(["1", null, "3"]);
      expect(reply.json.errors).toMatchObject([{ message: "lost", path: ["boats", 1, "berth"] }]);
    }
    expect(berths.asked()).toBe("1232");
  });

  test("any entity of a reply with an error that has no path", async () => {
    const { ask, berths } = await marina();
    berths.write = (result) => JSON.stringify({ ...result, errors: [{ message: "degraded" }] });
    for (let round = 0; round < 2; round++) expect((await ask(berthsOf(1, 2))).json.errors).toHaveLength(1);
    expect(berths.asked()).toBe("1212");
  });

  test("a null that came beside an error, though a null alone is", async () => {
    const { ask, berths } = await marina();
    berths.entity = ({ id }) => (id === "2" ? new Error("lost") : null);
    for (const ids of [[1, 2], [1], [1]]) await ask(berthsOf(...ids));
    expect(berths.asked()).toBe("121");
  });

  test("an entity that a neighbour's error took along, unless asking again gave it", async () => {
    const { ask, berths } = await marina();
    const usual = berths.write;
    berths.write = (result) => usual(result.errors ? { data: null, errors: result.errors } : result);
    berths.entity = ({ id }) => (id === "2" ? new Error("lost") : { berth: id });
    for (let round = 0; round < 2; round++) expect(berthsIn(await ask(berthsOf(1, 2, 3)))).toEqual(["1", null, "3"]);
  });

  test("a mutation, whose joins neither read nor write", async () => {
    const { ask, fetched, boats, berths } = await marina();
    await fetched(1);
    for (const id of [1, 2, 2]) expect((await ask(`mutation { sail(id: ${id}) { berth } }`)).control).toBe("no-store");
    expect([boats.calls.length, berths.asked(), await fetched(2)]).toEqual([4, "122", "2"]);
  });

  test("an entity that is too large for the cache", async () => {
    const { fetched, berths } = await marina({ responseCache: { size: "16kb" } });
    berths.entity = ({ id }) => ({ berth: "x".repeat(id === "1" ? 9000 : 9) });
    expect([await fetched(1, 2), await fetched(1, 2)]).toEqual(["12", "1"]);
  });

  test("a cookie", async () => {
    movableClock();
    const { ask, boats } = await marina({ defaults: { returnHeaders: ["set-cookie"] } });
    boats.headers = saying("public, max-age=60", { "set-cookie": "session=ann" });
    const replies = await Promise.all([ask("{ me }"), ask("{ me }")]);
    replies.push(await ask("{ me }"));
    expect(replies.map(({ headers }) => headers.get("set-cookie"))).toEqual(["session=ann", null, null]);
    expect(replies[0].control).toBe("max-age=60, private");
  });

  test("what a location in process answers for a caller's context", async () => {
    const schema = buildSchema("type Query { who: String }");
    let calls = 0;
    schema.getQueryType().getFields().who.resolve = (_, __, context) => `${context ?? "nobody"} ${++calls}`;
    const locations = { only: schema };
    const router = createRouter({
      supergraph: compose({ locations }),
      locations,
      responseCache: true,
      defaults: { cache: { ttl: "1m" } },
    });
    const who = async (context) => (await router.execute({ query: "{ who }", context })).data.who;
    expect([await who(), await who("ann"), await who("bob"), await who()]).toEqual([
      "nobody 1",
      "ann 2",
      "bob 3",
      "nobody 1",
    ]);
  });
});

test("a fetch's own no-store stops writing and not reading, and its no-cache stops reading", async () => {
  const { ask, berths } = await marina({ defaults: { forwardHeaders: ["cache-control"] } });
  for (const [id, control] of [
    [1, "no-store"],
    [1, ""],
    [1, "no-store"],
    [2, ""],
    [2, "no-cache"],
  ])
    await ask(berthsOf(id), { "cache-control": control });
  expect(berths.asked()).toBe("1122");
});

describe("simultaneous misses", () => {
  test("make one fetch for each entity, however their batches overlap", async () => {
    const { ask, berths } = await marina();
    const release = berths.hold();
    const replies = [ask(berthsOf(1, 2))];
    await eventually(() => expect(berths.calls).toHaveLength(1));
    replies.push(ask(berthsOf(2, 3)), ask(berthsOf(2, 3)), ask(berthsOf(2, 3)));
    await eventually(() => expect(berths.calls).toHaveLength(2));
    release();
    expect((await Promise.all(replies)).map(berthsIn).at(-1)).toEqual(["berth 2", "berth 3"]);
    expect(berths.asked()).toBe("123");
  });

  test("do not share a reply that may not be kept, and then stop waiting for each other", async () => {
    let count = 0;
    const { ask, boats } = await marina({ root: { me: () => `${++count}` } });
    boats.headers = saying("no-store");
    await ask("{ __typename me }");
    const tokens = (query) => Promise.all([1, 2, 3].map(async () => (await ask(query)).json.data.me));
    expect(new Set(await tokens("{ me }")).size).toBe(3);
    await tokens("{ me }");
    const release = boats.hold();
    const held = tokens("{ me }");
    await eventually(() => expect(boats.calls).toHaveLength(10));
    release();
    await held;
  });

  test("go on when the client that fetches for them leaves", async () => {
    const { router, boats } = await marina();
    const release = boats.hold();
    const leaving = new AbortController();
    const first = router.execute({ query: "{ me }", signal: leaving.signal }).catch(() => {});
    await eventually(() => expect(boats.calls).toHaveLength(1));
    const others = Promise.all([1, 2, 3].map(() => router.execute({ query: "{ me }" })));
    await eventually(() => expect(router.metrics()).toContain("serger_http_requests_in_flight 4"));
    leaving.abort();
    await first;
    release();
    expect(await others).toEqual(Array(3).fill({ data: { me: "nobody" } }));
    expect(boats.calls).toHaveLength(2);
  });

  test("learn of an outage from the one fetch", async () => {
    const { ask, boats } = await marina();
    boats.answer = (response) => response.writeHead(503).end();
    const replies = await Promise.all([1, 2, 3].map(() => ask("{ me }")));
    expect(replies.map(({ json }) => json.errors[0].extensions.code)).toEqual(Array(3).fill("LOCATION_HTTP_ERROR"));
    expect(boats.calls).toHaveLength(1);
  });
});

describe("an old entry", () => {
  test("is fetched again", async () => {
    const pass = movableClock();
    const { fetched, berths } = await marina({ defaults: { cache: { ttl: "30s" } } });
    berths.headers = {};
    await fetched(1);
    pass(20);
    expect(await fetched(1, 2)).toBe("2");
    pass(11);
    expect(await fetched(1, 2)).toBe("1");
  });

  test("is served while one fetch renews it, and no longer once the location will not have it kept", async () => {
    const pass = movableClock();
    const { ask, berths, metrics } = await marina();
    berths.headers = saying("max-age=10, stale-while-revalidate=30");
    const berth = async () => berthsIn(await ask(berthsOf(1)))[0];
    await berth();
    pass(11);
    berths.entity = () => ({ berth: "new" });
    const release = berths.hold();
    expect([await berth(), await berth(), (await ask(berthsOf(1))).control]).toEqual([
      "berth 1",
      "berth 1",
      "max-age=0",
    ]);
    expect(metrics()['serger_response_cache_lookups_total{location="berths",type="Boat",result="stale"}']).toBe(3);
    release();
    await eventually(async () => expect(await berth()).toBe("new"));
    expect(berths.calls).toHaveLength(2);

    pass(11);
    Object.assign(berths, { headers: saying("no-store"), entity: () => ({ berth: "secret" }) });
    await eventually(async () => expect(await berth()).toBe("secret"));
  });

  test.each([
    ["it is down", (berths) => berths.stop(), "berth 1"],
    ["it answers 500", { status: 500, body: '{"errors":[{"message":"oops"}]}' }, "berth 1"],
    ["it answers no GraphQL", { status: 200, body: "<html>" }, "berth 1"],
    ["it refuses the client", { status: 403, body: "" }, null],
    [
      "it raises an error",
      { status: 200, body: '{"data":{"_entities":[null]},"errors":[{"message":"no","path":["_entities",0]}]}' },
      null,
    ],
  ])("within stale-if-error is served only for a failure: %s", async (_, fault, expected) => {
    const pass = movableClock();
    const { ask, berths } = await marina({ defaults: { cache: { staleIfError: "5m" } } });
    await ask(berthsOf(1));
    pass(300);
    if (typeof fault === "function") fault(berths);
    else berths.answer = (response) => response.writeHead(fault.status).end(fault.body);
    const reply = await ask(berthsOf(1));
    expect([berthsIn(reply), "errors" in reply.json]).toEqual([[expected], expected === null]);
    pass(61);
    expect(berthsIn(await ask(berthsOf(1)))).toEqual([null]);
  });

  test("is served beside the error of an entity that has none", async () => {
    const pass = movableClock();
    const { ask, berths } = await marina({ defaults: { cache: { staleIfError: "5m" } } });
    await ask(berthsOf(1));
    pass(100);
    await ask(berthsOf(2));
    berths.stop();
    const reply = await ask(berthsOf(3, 2, 1));
    expect(berthsIn(reply)).toEqual([null, "berth 2", "berth 1"]);
    expect(reply.json.errors).toMatchObject([
      { path: ["boats", 0, "berth"], extensions: { code: "LOCATION_UNREACHABLE" } },
    ]);
  });
});

test("the explorer is told what came from the cache, and why something was not kept", async () => {
  const { ask, boats } = await marina({ explorer: { enabled: true } });
  boats.headers = {};
  const caches = async (...ids) =>
    (await ask(berthsOf(...ids), { "serger-explain": "1" })).json.extensions.explanation.fetches.map(
      ({ sent }) => sent.cache,
    );
  expect(await caches(1)).toEqual([
    { served: "none", stale: false, notKept: "the location gave no max-age, and has no ttl" },
    { served: "none", stale: false },
  ]);
  expect([(await caches(1, 2))[1].served, (await caches(2, 1))[1].served]).toEqual(["some", "all"]);
});
