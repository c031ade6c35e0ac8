/** A REST location under the settings and features that any location has. */
import { createServer } from "node:http2";
import { expect, test, vi } from "vitest";
import { connect, depot, Reply, restService } from "../../support/connectors.ts";
import { httpService } from "../../support/service.ts";

const CREWS = `type Boat @key(fields: "id") { id: ID! crew: Int ${connect('GET: "/crew/{$this.id}"', "$")} }
  type Query { get: Int ${connect('GET: "/get"', "$")} search: Int ${connect('POST: "/search"', "$")} }
  type Mutation { poke: Int ${connect('GET: "/poke"', "$")} }`;
const crews = (count) => `{ boats(ids: [${Array.from({ length: count }, (_, index) => index + 1)}]) { crew } }`;
const codesOf = ({ errors }) => errors.map(({ extensions }) => extensions.code);

test("a step's calls run at once, within their bound", async () => {
  const waiting = [];
  const { ask } = await depot(CREWS, () => new Promise((answer) => waiting.push(answer)), {
    location: { calls: { concurrent: 3 } },
  });
  const asked = ask(crews(8));
  for (const count of [3, 3, 2]) {
    await vi.waitFor(() => expect(waiting).toHaveLength(count), { interval: 10 });
    for (const answer of waiting.splice(0)) answer(1);
  }
  expect((await asked).data.boats).toEqual(Array(8).fill({ crew: 1 }));
});

test("an operation's calls are limited across its fetches", async () => {
  const { ask, api } = await depot(CREWS, () => 1, { location: { calls: { perOperation: 3 } } });
  const result = await ask(`{ get ${crews(3).slice(1)}`);
  expect([result.data.boats, codesOf(result)]).toEqual([
    [{ crew: 1 }, { crew: 1 }, { crew: null }],
    ["REQUEST_LIMIT_EXCEEDED"],
  ]);
  expect([api.calls.length, await ask("{ get }")]).toEqual([3, { data: { get: 1 } }]);
});

test("only a query's GET is retried", async () => {
  const { ask, api } = await depot(CREWS, () => new Reply(503, {}), { location: { retries: 1 } });
  await Promise.all([ask("{ get search }"), ask("mutation { poke }")]);
  expect(api.urls().sort()).toEqual(["/v1/get", "/v1/get", "/v1/poke", "/v1/search"]);
});

test("a call that takes too long times out, and is counted", async () => {
  const { ask, router } = await depot(CREWS, () => new Promise(() => {}), { location: { timeout: "20ms" } });
  expect(codesOf(await ask("{ get }"))).toEqual(["LOCATION_TIMEOUT"]);
  expect(router.metrics()).toContain('serger_fetch_failures_total{location="depot",code="LOCATION_TIMEOUT"} 1');
});

test("the breaker opens for a source that is down, by a trial that changes nothing, and other sources go on", async () => {
  const other = await restService(() => 2);
  const sdl = `${CREWS} extend type Query { other: Int @connect(http: { GET: "${other.base}" }, selection: "$") }`;
  const { ask, api } = await depot(sdl, () => new Reply(502, {}), {
    location: { breaker: { failures: 1, pause: "1m" } },
  });
  expect(codesOf(await ask("{ get }"))).toEqual(["CONNECTOR_FETCH"]);
  const result = await ask("{ get other }");
  expect([result.data, codesOf(result)]).toEqual([{ get: null, other: 2 }, ["LOCATION_CIRCUIT_OPEN"]]);
  expect(api.calls.map(({ method, url }) => `${method} ${url}`)).toEqual(["GET /v1/get", "HEAD /v1"]);
});

test("HTTP/2 carries every method, with a body or without", async () => {
  const answer = (response, { body }) => response.end(JSON.stringify(`${response.req.method} ${body}`));
  const { url } = await httpService(answer, { create: createServer });
  const sdl = `type Query { a: String ${connect('GET: "/"', "$")} b: String ${connect('DELETE: "/", body: "$(1)"', "$")} }`;
  const { ask } = await depot(sdl, () => null, { location: { http2: true, sources: { api: { url } } } });
  expect(await ask("{ a b }")).toEqual({ data: { a: "GET ", b: "DELETE 1" } });
});

test("with dedupe, clients share equal calls and no others", async () => {
  const http = 'headers: [{ name: "x-user", from: "x-who" }]';
  const { ask, api } = await depot(CREWS, ({ url }) => url.length, { http, location: { dedupe: true } });
  const release = api.hold();
  const asked = [ask("{ get }"), ask("{ again: get }"), ask("{ get }", {}, { "x-who": "u1" }), ask("{ search }")];
  await vi.waitFor(() => expect(api.calls).toHaveLength(3));
  release();
  expect((await Promise.all(asked)).map(({ data }) => data)).toEqual([
    { get: 7 },
    { again: 7 },
    { get: 7 },
    { search: 10 },
  ]);
  expect(api.calls).toHaveLength(3);
});
