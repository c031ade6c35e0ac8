/** The cache together with hooks, deadlines, REST locations and renames. */
import { describe, expect, test } from "vitest";
import { compose } from "../../../src/index.ts";
import { connect, depot, Reply } from "../../support/connectors.ts";
import { BERTHS, BOATS, berthsOf, marina, movableClock } from "./marina.ts";

describe("with hooks", () => {
  test("the headers and the URL that onFetch sets are in the key", async () => {
    const onFetch = ({ url }, { headers }) =>
      headers["x-canary"] ? { url: `${url}?canary` } : { headers: { "x-user": headers["x-tenant"] } };
    const { ask, boats } = await marina({ plugins: [{ headers: ["x-tenant", "x-canary"], onFetch }] });
    for (let round = 0; round < 2; round++) {
      for (const tenant of ["ann", "bob"])
        expect((await ask("{ me }", { "x-tenant": tenant })).json.data.me).toBe(tenant);
      expect((await ask("{ me }", { "x-canary": "1" })).control).toMatch(/private/);
    }
    expect(boats.calls.map(({ url }) => url)).toEqual(["/graphql", "/graphql", "/graphql?canary"]);
  });

  test("onFetchReply sees hits as the location sent them, less its cookies, and its changes are not kept", async () => {
    const seen = [];
    function onFetchReply({ location, status, headers, result }, request) {
      if (location !== "berths") return undefined;
      seen.push([status, headers["x-zone"], "set-cookie" in headers]);
      for (const boat of result.data._entities) boat.berth += ` for ${request.headers["x-user"]}`;
      return { result };
    }
    const { ask, berths } = await marina({ plugins: [{ headers: ["x-user"], onFetchReply }] });
    Object.assign(berths.headers, { "x-zone": "north", "set-cookie": "a=b" });
    const boats = async (user, ...ids) => (await ask(berthsOf(...ids), { "x-user": user })).json.data.boats;
    await boats("ann", 1);
    expect(await boats("bob", 1)).toEqual([{ berth: "berth 1 for bob" }]);
    expect(await boats("cid", 2, 1)).toEqual([{ berth: "berth 2 for cid" }, { berth: "berth 1 for cid" }]);
    expect([berths.asked(), seen[1]]).toEqual(["12", [200, "north", false]]);
  });

  test("an error among hits keeps its place through a hook's result", async () => {
    const { ask, berths } = await marina({ plugins: [{ onFetchReply: ({ result }) => ({ result }) }] });
    berths.entity = ({ id }) => ({ berth: id === "2" ? new Error("lost") : id });
    await ask(berthsOf(1));
    expect((await ask(berthsOf(1, 2))).json).toEqual({
      data: { boats: [{ berth: "1" }, { berth: null }] },
      errors: [{ message: "lost", path: ["boats", 1, "berth"] }],
    });
  });

  test("a part that onFetch answers has no lifetime, and onResponse has the last word", async () => {
    const plugin = {
      onFetch: ({ location }) =>
        location === "berths" ? { result: { data: { _entities: [{ berth: "own" }] } } } : undefined,
      onResponse: (_, { query }) => (query === "{ me }" ? { headers: { "cache-control": "max-age=5" } } : undefined),
    };
    const { ask } = await marina({ plugins: [plugin] });
    expect([(await ask(berthsOf(1))).control, (await ask("{ me }")).control]).toEqual(["no-store", "max-age=5"]);
  });
});

test("among hits, a miss still passes on its location's extensions and status, and has its errors masked", async () => {
  const defaults = { returnExtensions: "warnings", errors: { mask: true, status: 401 } };
  const { ask, berths } = await marina({ defaults, logger: { info() {}, warn() {}, error() {} } });
  await ask(berthsOf(1));
  berths.extensions = () => ({ warnings: ["old"] });
  berths.entity = () => ({ berth: new Error("db-7 is down") });
  const { json } = await ask(berthsOf(1, 2));
  expect(json).toMatchObject({
    errors: [{ extensions: { code: "LOCATION_ERROR" } }],
    extensions: { warnings: ["old"] },
  });
  expect(JSON.stringify(json)).not.toContain("db-7");
  berths.answer = (response) => response.writeHead(401, { "www-authenticate": "Bearer" }).end();
  const { status, headers } = await ask(berthsOf(1, 3));
  expect([status, headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
});

test("a query that a granted policy lets mutate passes the cache by", async () => {
  const link = BOATS.replace('"@key"', '"@key", "@policy"');
  const { ask, berths } = await marina({
    boats: `${link} extend type Query { next: Mutation @policy(policies: [["sail"]]) }`,
    berths: `${BERTHS} type Mutation { moor: Boat }`,
    root: { next: {}, moor: { id: "1", berth: "own" } },
    plugins: [{ onOperation: () => ({ policies: ["sail"] }) }],
  });
  const query = '{ boats(ids: ["1"]) { berth } next { moor { berth } } }';
  for (let round = 0; round < 2; round++) expect((await ask(query)).json.data.next).toEqual({ moor: { berth: "own" } });
  expect(berths.asked()).toBe("11");
});

test("at the deadline, an entry within stale-if-error stands in for a late fetch", async () => {
  const pass = movableClock();
  const { ask, berths } = await marina({ defaults: { cache: { staleIfError: "5m" } }, limits: { deadline: "500ms" } });
  berths.headers = { "cache-control": "max-age=1" };
  await ask(berthsOf(1));
  pass(2);
  berths.hold();
  expect((await ask(berthsOf(1))).json).toEqual({ data: { boats: [{ berth: "berth 1" }] } });
});

describe("a REST location", () => {
  const sdl = `type Boat @key(fields: "id") { id: ID!
    mooring: String ${connect(`GET: "/moorings/{$this.id}?team={$request.headers.'x-team'->first}"`, "$")} }`;
  const query = (...ids) => `{ boats(ids: [${ids}]) { mooring } }`;
  const answer = ({ path, query }) =>
    path.endsWith("/3")
      ? new Reply(500, "")
      : new Reply(200, JSON.stringify(query.get("team")), {
          "cache-control": path.endsWith("/2") ? "no-store" : "max-age=60",
        });

  test("keeps each entity by its own call's reply, and by the client's headers that its connectors read", async () => {
    const { ask, api, router } = await depot(sdl, answer, { responseCache: true });
    const called = async (team, ...ids) => {
      const { data } = await ask(query(...ids), {}, { "x-team": team });
      expect(data.boats[0].mooring).toBe(team);
      return api.calls
        .splice(0)
        .map(({ path }) => path.at(-1))
        .sort()
        .join("");
    };
    expect([await called("red", 1, 2, 3), await called("red", 1, 2, 3), await called("blue", 1, 4)]).toEqual([
      "123",
      "23",
      "14",
    ]);
    expect(await router.invalidate([{ kind: "entity", subgraph: "depot", type: "Boat", key: { id: 1 } }])).toEqual({
      count: 2,
    });
    expect(await called("blue", 1, 4)).toBe("1");
  });

  test("keeps nothing if a connector reads $context", async () => {
    const reading = sdl.replace("$request.headers.'x-team'->first", "$context.team");
    const plugins = [
      {
        headers: ["x-team"],
        onRequest: ({ context, headers }) => void Object.assign(context, { team: headers["x-team"] }),
      },
    ];
    const { ask } = await depot(reading, answer, { responseCache: true, plugins });
    for (const team of ["red", "blue"])
      expect((await ask(query(1), {}, { "x-team": team })).data.boats).toEqual([{ mooring: team }]);
  });
});

test("a renamed entity is invalidated by its location's own names", async () => {
  const { schemas, start } = await marina();
  const rename = { Boat: "Vessel", "Boat.id": "hull" };
  const locations = { boats: { schema: schemas.boats, rename }, berths: { schema: schemas.berths, rename } };
  const { fetched, invalidate } = start({ supergraph: compose({ locations }) });
  await fetched(1, 2);
  await invalidate({ kind: "entity", subgraph: "berths", type: "Boat", key: { id: 2 } });
  expect(await fetched(1, 2)).toBe("2");
});

test("a tag has a renamed default as its location spells it", async () => {
  const schema = `${BOATS} enum Tide { EBB } input When { tide: Tide }
    extend type Query { depth(at: When = { tide: EBB }): Int @cacheTag(format: "depth-{$args.at.tide}") }`;
  let depth = 0;
  const { schemas, start } = await marina({ boats: schema, root: { depth: () => ++depth } });
  const boats = { schema, rename: { "Tide.EBB": "LOW", "When.tide": "water" } };
  const { ask, invalidate } = start({ supergraph: compose({ locations: { ...schemas, boats } }) });
  const read = async () => (await ask("{ depth }")).json.data.depth;
  expect([await read(), await read()]).toEqual([1, 1]);
  await invalidate({ kind: "cache_tag", subgraphs: ["boats"], cache_tag: "depth-EBB" });
  expect(await read()).toBe(2);
});
