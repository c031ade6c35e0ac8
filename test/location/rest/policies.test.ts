/** A REST location under the settings and features that any location has. */
import { createServer } from "node:http2";
import { describe, expect, test, vi } from "vitest";
import { codesOf } from "../../support/client.ts";
import { connect, depot, Reply, restService } from "../../support/connectors.ts";
import { httpService } from "../../support/service.ts";

const CREWS = `type Boat @key(fields: "id") { id: ID! crew: Int ${connect('GET: "/crew/{$this.id}"', "$")} }
  type Query { get: Int ${connect('GET: "/get"', "$")} search: Int ${connect('POST: "/search"', "$")} }
  type Mutation { poke: Int ${connect('GET: "/poke"', "$")} }`;
const crews = (count) => `{ boats(ids: [${Array.from({ length: count }, (_, index) => index + 1)}]) { crew } }`;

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

test("a route that hangs does not cost a timeout for each turn of its calls", async () => {
  const { ask, api } = await depot(CREWS, ({ method }) => (method === "HEAD" ? 1 : new Promise(() => {})), {
    location: { timeout: "30ms", calls: { concurrent: 2 } },
  });
  expect(codesOf(await ask(crews(20)))).toEqual(Array(20).fill("LOCATION_TIMEOUT"));
  expect(api.calls.filter(({ method }) => method === "GET").length).toBeLessThanOrEqual(3);
});

describe("aliases of one call stay within limits.memory", () => {
  const aliases = (count, field) => Array.from({ length: count }, (_, index) => `a${index}: ${field}`).join(" ");
  const limits = { memory: "8mb" };
  const page = (selection) =>
    depot(`type Query { size(n: Int): Int ${connect('GET: "/"', selection)} }`, () => ({ text: "x".repeat(100_000) }), {
      limits,
    });

  test("as they share its answer", async () => {
    const { ask } = await page("$.text->size");
    expect(Object.values((await ask(`{ ${aliases(50, "size")} }`)).data)).toEqual(Array(50).fill(100_000));
  });

  test("also where each maps the reply by its own arguments", async () => {
    const { ask } = await page("$.text->size->add($args.n)");
    expect(await ask("{ a: size(n: 1) b: size(n: 2) }")).toEqual({ data: { a: 100_001, b: 100_002 } });
    expect(codesOf(await ask(`{ ${aliases(50, "size(n: 1)")} }`))).toEqual(["MEMORY_FULL"]);
  });

  test("also where parents multiply them", async () => {
    const { ask, api } = await depot(CREWS, () => 1, { limits });
    expect(codesOf(await ask(crews(100).replace("crew", aliases(100, "crew"))))).toEqual(["MEMORY_FULL"]);
    expect(api.calls).toEqual([]);
  });
});

test("aliases of a call that fails have an error each", async () => {
  const { ask } = await depot(CREWS, () => new Reply(404, {}));
  expect((await ask("{ a: get b: get }")).errors.map(({ path }) => path)).toEqual([["a"], ["b"]]);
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
