import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { codesOf, eventually } from "../../support/client.ts";
import { answering, JOIN, JOINED, marina } from "../../support/marina.ts";

const never = () => new Promise(() => {});
const EXCEEDED = ["DEADLINE_EXCEEDED"];
const APPLIED = "The mutation may have been applied.";
const LOST = { boat: { name: "Tern", berth: null } };

/** `boats` answers by a hook, so that however busy the machine is, its part arrives in time. */
const atOnce = {
  onFetch: ({ location, query }) =>
    location === "boats" &&
    !query.startsWith("subscription") && { result: { data: { boat: { id: 1, name: "Tern" }, sail: { id: 1 } } } },
};
const within = (deadline, ...plugins) => marina({ limits: { deadline }, plugins: [...plugins, atOnce] });

test("a late field is null, its fetch is cancelled, and hooks still see the result", async () => {
  const onError = async (error) => ({ ...error, message: `Seen: ${error.message}` });
  const { post, berths, router } = await within("500ms", { onError });
  berths.answer = never;
  const { status, json } = await post(JOIN);
  expect([status, json.data, codesOf(json)]).toEqual([200, LOST, EXCEEDED]);
  expect(json.errors[0].message).toBe('Seen: The location "berths" did not answer within the deadline of 500ms.');
  await eventually(() => expect(berths.calls.filter(({ cancelled }) => !cancelled)).toEqual([]));
  expect(router.metrics()).toContain("serger_deadlines_exceeded_total 1");
  expect(router.metrics()).toContain('serger_fetch_failures_total{location="berths",code="DEADLINE_EXCEEDED"} 1');
});

test("it ends the wait for a retry", async () => {
  const { post, berths } = await marina({
    limits: { deadline: "300ms" },
    plugins: [atOnce],
    locations: { berths: { retries: 2 } },
  });
  berths.answer = answering({}, 503, { "retry-after": "20" });
  const { json } = await post(JOIN);
  expect([json.data, codesOf(json)]).toEqual([LOST, EXCEEDED]);
});

test("a mutation that was sent may have been applied, and one that was not is never sent", async () => {
  const { post, berths } = await within("300ms");
  berths.answer = never;
  const { json } = await post("mutation { release sail { id } }");
  expect(json.errors.map(({ path, message }) => [path[0], message.endsWith(APPLIED)])).toEqual([
    ["release", true],
    ["sail", false],
  ]);
  expect(json.data).toEqual({ release: null, sail: null });
});

test.each([
  ["onRequest", false],
  ["onOperation", false],
  ["onReply", true],
  ["onResponse", true],
])("%s that hangs is given up on", async (hook, isApplied) => {
  const { post } = await within("200ms", { [hook]: never });
  const { status, json } = await post("mutation { sail { id } }");
  expect([status, codesOf(json), json.errors[0].message.endsWith(APPLIED)]).toEqual([504, EXCEEDED, isApplied]);
});

test("a hook that holds the thread past it starts no mutation, and its signal aborts", async () => {
  const signals = [];
  function onRequest({ signal }) {
    signals.push(signal);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
  }
  const { post, berths } = await within("50ms", { onRequest });
  expect([codesOf((await post("mutation { release }")).json), berths.calls]).toEqual([EXCEEDED, []]);
  expect(signals.filter(({ aborted }) => !aborted)).toEqual([]);
});

test("it counts from before the body", async () => {
  const { router } = await within("50ms");
  const init = { method: "POST", headers: { "content-type": "application/json" }, duplex: "half" };
  const response = await router.fetch(new Request("http://router.test", { ...init, body: new ReadableStream() }));
  expect([response.status, codesOf(await response.json())]).toEqual([408, EXCEEDED]);
});

test("a hook that hangs on a deferred part ends the reply", async () => {
  const { post } = await within("300ms", { onReply: ({ incremental }) => incremental && never() });
  const { parts } = await post("{ boat { name ... @defer { berth } } }", { accept: "multipart/mixed" });
  expect(parts.map((part) => [codesOf(part), part.hasNext])).toEqual([
    [[], true],
    [EXCEEDED, false],
  ]);
});

test("a subscription outlasts it, and each event has its own", async () => {
  const joins = [never, () => ({ errors: [{ message: "In time", extensions: { code: "IN_TIME" } }] })];
  const onFetch = ({ location }) => location === "berths" && joins.shift()();
  const { router, streams, publish } = await within("300ms", { onFetch });
  const events = router.subscribe({ query: "subscription { docked { name berth } }" });
  const first = events.next();
  await eventually(() => expect(streams).toHaveLength(1));
  await sleep(450);
  for (const id of [1, 2]) publish({ data: { docked: { id, name: "Tern" } } });
  const [late, timely] = [(await first).value, (await events.next()).value];
  expect([late.data, codesOf(late)]).toEqual([{ docked: LOST.boat }, EXCEEDED]);
  expect(codesOf(timely)).toContain("IN_TIME");
  await events.return();
});

test("a subscription that a hook keeps from opening ends", async () => {
  const { router } = await within("100ms", { onFetch: never });
  const results = [];
  for await (const result of router.subscribe({ query: "subscription { docked { id } }" }))
    results.push(codesOf(result));
  expect(results).toEqual([EXCEEDED]);
});

test("a location that hangs opens its circuit, though no fetch lasts until its timeout", async () => {
  const locations = { berths: { timeout: "400ms", breaker: { failures: 1, pause: "1h" } } };
  const { post, berths } = await marina({ limits: { deadline: "200ms" }, plugins: [atOnce], locations });
  berths.answer = never;
  await eventually(async () => expect(codesOf((await post(JOIN)).json)).toEqual(["LOCATION_CIRCUIT_OPEN"]));
});

test.each([
  ["dedupe", { defaults: { dedupe: true } }],
  ["the cache", { responseCache: {}, defaults: { cache: { ttl: "1h" } } }],
])("one client's deadline does not end the wait of another, with which it shares by %s", async (_, options) => {
  const { post, boats } = await marina({ limits: { deadline: "1s" }, ...options });
  const ask = async (id) =>
    (await post({ query: "query($id: ID) { boat(id: $id) { name } }", variables: { id } })).json;
  await ask(1);
  const release = boats.hold();
  const first = ask(2);
  await sleep(800);
  const second = ask(2);
  expect(codesOf(await first)).toEqual(EXCEEDED);
  release();
  expect(await second).toEqual({ data: { boat: { name: "Tern" } } });
});

test("an operation that ends in time is as without it", async () => {
  const { post, router } = await marina({ limits: { deadline: "1h" } });
  expect((await post(JOIN)).json).toEqual(JOINED);
  expect(router.metrics()).toContain("serger_deadlines_exceeded_total 0");
});
