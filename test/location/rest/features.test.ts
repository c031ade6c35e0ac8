/** A REST location together with the router's other features. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { trace } from "@opentelemetry/api";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, onTestFinished, test } from "vitest";
import { BOATS, connect, depot, Reply, restService } from "../../support/connectors.ts";

const FUEL = `type Boat @key(fields: "id") ${connect('GET: "/fuel", queryParams: "id: $batch.id"', "id litres")} {
  id: ID! litres: Int crew: Int ${connect('GET: "/crew/{$this.id}"', "$", 'errors: { message: "$.why" }')} }`;
const fuel = ({ query }) => query.getAll("id").map((id) => ({ id, litres: Number(id) }));
const lasting = (body) => new Reply(200, body, { "cache-control": "max-age=60" });

test("the cache keeps single entities, each by its own call's header, and apart for the headers that connectors read", async () => {
  const answer = (call) =>
    call.path === "/v1/fuel" ? lasting(fuel(call)) : call.path === "/v1/crew/1" ? lasting(1) : 2;
  const http = `queryParams: "team: $request.headers.team"`;
  const { ask, api } = await depot(FUEL, answer, { http, responseCache: {} });
  await ask("{ boats(ids: [1, 2]) { litres crew } }");
  api.calls.length = 0;
  expect((await ask("{ boats(ids: [1, 2, 3]) { litres crew } }")).data.boats).toEqual([
    { litres: 1, crew: 1 },
    { litres: 2, crew: 2 },
    { litres: 3, crew: 2 },
  ]);
  await ask("{ boats(ids: [1]) { litres } }", {}, { team: "a" });
  expect(api.urls().sort()).toEqual(["/v1/crew/2", "/v1/crew/3", "/v1/fuel?id=3", "/v1/fuel?team=a&id=1"]);
});

test("a prefix, renames and omissions change what clients see, and nothing that the service does", async () => {
  const sdl = `enum Cut { JIB MAIN } input Filter { cut: Cut } type Sail { id: ID! cut: Cut area: Int secret: Int }
    type Query {
      sails(filter: Filter): [Sail] ${connect('GET: "/sails?cut={$args.filter.cut}"', "id cut")}
      sail(id: ID!): Sail ${connect('GET: "/sails/{$args.id}"', "id cut area secret", "entity: true")} }`;
  const rename = {
    "Sail.id": "code",
    "Sail.area": "size",
    "Cut.JIB": "FORE",
    "Filter.cut": "shape",
    "Query.sails(filter:)": "where",
  };
  const sail = { id: 1, cut: "JIB", area: 9 };
  const reshape = { prefix: "Rig", rename, omit: ["Sail.secret"] };
  const { ask, api } = await depot(sdl, ({ path }) => (path === "/v1/sails" ? [sail] : sail), { reshape });
  const query = "query ($where: RigFilter) { rigSails(where: $where) { __typename code cut size } }";
  expect(await ask(query, { where: { shape: "FORE" } })).toEqual({
    data: { rigSails: [{ __typename: "RigSail", code: "1", cut: "FORE", size: 9 }] },
  });
  expect(api.urls()).toEqual(["/v1/sails?cut=JIB", "/v1/sails/1"]);
});

test("each call has a span, whose URL holds no client's value, and passes its trace on", async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  onTestFinished(() => trace.disable());
  const { ask, api } = await depot(FUEL, () => 1);
  await ask("{ boats(ids: [1, 2]) { crew } }");
  const spans = exporter.getFinishedSpans().filter(({ name }) => name === "GET depot");
  const attributes = { "url.full": `${api.base}/crew/{}`, "http.response.status_code": 200, "serger.entities": 1 };
  expect(spans).toMatchObject([{ attributes }, { attributes }]);
});

test("the explorer shows a fetch of the location, and @defer can wait for one", async () => {
  const { ask, post } = await depot(FUEL, fuel, { explorer: { enabled: true } });
  const { extensions } = await ask("{ boats(ids: [1, 2]) { litres } }", {}, { "serger-explain": "1" });
  expect(extensions.explanation.fetches).toMatchObject([
    { location: "boats" },
    { location: "depot", sent: { keys: 2 } },
  ]);
  const parts = await post("{ boats(ids: [7]) { name ... @defer { litres } } }", {}, { accept: "multipart/mixed" });
  expect(await parts.text()).toMatch(/"name":"boat 7".*"incremental".*"litres":7/s);
});

test("each event of a subscription is joined, with a limit of calls of its own", async () => {
  async function* serveBoats() {
    for (const id of ["1", "2"]) yield { data: { moved: { id } } };
  }
  const boats = `${BOATS} type Subscription { moved: Boat }`;
  const { router } = await depot(FUEL, fuel, { boats, serveBoats, location: { calls: { perOperation: 1 } } });
  const events = [];
  for await (const event of router.subscribe({ query: "subscription { moved { litres } }" })) events.push(event);
  expect(events).toEqual([1, 2].map((litres) => ({ data: { moved: { litres } } })));
});

test("hooks can give a fetch headers and another base URL, share a context with mappings, and change its result", async () => {
  const canary = await restService(fuel);
  const plugin = {
    onRequest: ({ context }) => void Object.assign(context, { tenant: { id: "t1" } }),
    onFetch: ({ location }) =>
      location === "depot" ? { url: `${canary.base}/next`, headers: { "x-hook": "1" } } : undefined,
    onFetchReply: ({ location, result }) =>
      location === "depot" ? { result: JSON.parse(JSON.stringify(result).replace(":7", ":70")) } : undefined,
  };
  const { ask, api } = await depot(FUEL, fuel, { http: 'queryParams: "t: $context.tenant.id"', plugins: [plugin] });
  expect(await ask("{ boats(ids: [7]) { litres } }")).toEqual({ data: { boats: [{ litres: 70 }] } });
  expect([api.calls, canary.calls]).toMatchObject([
    [],
    [{ url: "/v1/next/fuel?t=t1&id=7", headers: { "x-hook": "1" } }],
  ]);
});

test("masking hides what the service said", async () => {
  const { ask } = await depot(FUEL, () => new Reply(500, { why: "SQL" }), { defaults: { errors: { mask: true } } });
  const { errors } = await ask("{ boats(ids: [1]) { crew } }");
  expect(errors).toMatchObject([{ path: ["boats", 0, "crew"], extensions: { code: "LOCATION_ERROR" } }]);
  expect(JSON.stringify(errors)).not.toMatch(/SQL|500/);
});

test("the daemon and its planners import nothing of REST until a graph needs it", () => {
  const files = new Set(["dist/src/daemon/daemon.js", "dist/src/daemon/front-thread.js", "dist/workers/planner.js"]);
  // The loop also meets the files that it adds.
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/^(?:import|export) .*"(\.[^"]+)";$/gm))
      files.add(join(dirname(file), path));
  }
  expect(files).toContain("dist/src/router/rest-location.js");
  expect([...files].filter((file) => /\/(mapping|location\/rest)\//.test(file))).toEqual([]);
});
