import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { routerOf, schemaOf } from "../../library/orchard.ts";

const ON = { explorer: { enabled: true } };

async function ask(router, query, { accept = "application/json", ...options } = {}) {
  const headers = { "content-type": "application/json", "serger-explain": "1", accept };
  const request = new Request("http://localhost/", { method: "POST", headers, body: JSON.stringify({ query }) });
  return (await router.fetch(request, options)).text();
}

const explained = async (...given) => JSON.parse(await ask(...given)).extensions.explanation;

/** `path location` for each field. */
function served({ fields, fetches }, above = "") {
  return fields.flatMap(({ key, fetches: indices, fields: below }) => [
    `${above}${key} ${indices.map((index) => `${fetches[index].location}/${fetches[index].wave}`).join(" ")}`.trim(),
    ...served({ fields: below, fetches }, `${above}${key}.`),
  ]);
}

const routerOver = (locations) => createRouter({ supergraph: compose({ locations }), locations, ...ON });

test("an explanation has each fetch with its real time, and each field with its fetch", async () => {
  const crops = async () => ({ data: { weighed: await sleep(30, [{ kilos: 1 }, { kilos: 2 }]) } });
  const explanation = await explained(
    routerOf({ ...ON, locations: { crops } }),
    "{ all: trees { __typename name kilos } }",
  );
  expect(served(explanation)).toEqual(["all trees/1", "all.__typename", "all.name trees/1", "all.kilos crops/2"]);
  const [first, second] = explanation.fetches;
  expect(second).toMatchObject({ after: [0], sent: { keys: 2 } });
  expect(second.sent.end - second.sent.start).toBeGreaterThan(25);
  const times = [
    explanation.planned,
    first.sent.start,
    first.sent.end,
    second.sent.start,
    second.sent.end,
    explanation.total,
  ];
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

test("a fetch that failed has its code, and one that no object needed has no time", async () => {
  const router = routerOf({ ...ON, onError() {}, locations: { trees: () => Promise.reject(new Error("down")) } });
  const { fetches } = await explained(router, "{ trees { kilos } }");
  expect(fetches.map(({ sent }) => sent?.failure ?? sent)).toEqual(["LOCATION_THREW", undefined]);
});

test("a location that is asked in two waves has its fields told apart", async () => {
  const router = routerOver({
    boats: schemaOf(
      `type Boat { id: ID! name: String } type Query { flagship: Boat boat(id: ID!): Boat @stitch(key: "id") }`,
      {},
    ),
    tugs: schemaOf(`type Boat { id: ID! tows: Boat } type Query { tug(id: ID!): Boat @stitch(key: "id") }`, {}),
  });
  expect(served(await explained(router, "{ flagship { name tows { id name } } }"))).toEqual([
    "flagship boats/1",
    "flagship.name boats/1",
    "flagship.tows tugs/2",
    "flagship.tows.id tugs/2",
    "flagship.tows.name boats/3",
  ]);
});

test("a reply in parts is explained in its last", async () => {
  const text = await ask(routerOf(ON), "{ trees { name ... @defer { kilos } } }", { accept: "multipart/mixed" });
  const parts = text.match(/^\{.*\}/gm).map((part) => JSON.parse(part));
  expect(parts.map((part) => "extensions" in part)).toEqual([false, true]);
  expect(served(parts[1].extensions.explanation)).toContain("trees.kilos crops/2");
});

test("nothing that the profile hides is told: no key, resolver, type or field", async () => {
  const hidden = '@visibility(profiles: ["staff"])';
  const router = routerOver({
    shelf: schemaOf(
      `interface Item { name: String }
      type Jar implements Item { name: String secretKey: ID! ${hidden} }
      type SecretVial implements Item ${hidden} { name: String }
      type Query { items: [Item] secretJar(secretKey: ID!): Jar @stitch(key: "secretKey") ${hidden} }`,
      { "Query.items": () => [{ __typename: "Jar", name: "plum", secretKey: "secret-7" }] },
    ),
    prices: schemaOf(
      `type Jar { secretKey: ID! ${hidden} price: Int }
      type Query { secretLookup(secretKey: ID!): Jar @stitch(key: "secretKey") ${hidden} }`,
      { "Query.secretLookup": () => ({ price: 3 }) },
    ),
  });
  const reply = await ask(router, "{ items { name ... on Jar { price } } }");
  expect(served(JSON.parse(reply).extensions.explanation)).toEqual([
    "items shelf/1",
    "items.name shelf/1",
    "items.price prices/2",
  ]);
  expect(reply).not.toMatch(/secret/i);
});

test("an operation that spells a million paths is listed in part", async () => {
  const router = routerOver({
    maze: schemaOf("type Room { left: Room right: Room id: ID } type Query { door: Room }", {}),
  });
  const rooms = Array.from(
    { length: 20 },
    (_, n) => `fragment R${n} on Room { left { ...R${n + 1} } right { ...R${n + 1} } }`,
  );
  const query = `{ door { ...R0 } } ${rooms.join(" ")} fragment R20 on Room { id }`;
  expect((await explained(router, query)).truncated).toBe(true);
});

describe("the page", () => {
  const get = (router, search, headers = { accept: "text/html,*/*;q=0.8" }) =>
    router.fetch(new Request(`http://localhost/graphql${search}`, { headers }));

  test("and the header mean nothing where the explorer is off", async () => {
    const router = routerOf();
    expect(await ask(router, "{ visitor }")).toBe('{"data":{"visitor":null}}');
    for (const search of ["", "?explorer=main.js"]) expect((await get(router, search)).status).toBe(400);
  });

  test("goes to a browser that asks for no operation, with its query as text", async () => {
    const router = routerOf({ explorer: { enabled: true, query: '"><script>' } });
    expect(await (await get(router, "")).text()).toContain('data-query="&#34;&#62;&#60;script&#62;"');
    expect(await (await get(router, "?query={visitor}")).json()).toEqual({ data: { visitor: null } });
  });

  test("has only its own files, which a browser may keep", async () => {
    const router = routerOf(ON);
    const { headers } = await get(router, "?explorer=main.css", { "accept-encoding": "gzip, br" });
    expect(headers.get("content-encoding")).toBe("gzip");
    const refusing = await get(router, "?explorer=main.css", { "accept-encoding": "gzip ;q=0" });
    expect(refusing.headers.get("content-encoding")).toBe(null);
    expect((await get(router, "?explorer=main.css", { "if-none-match": headers.get("etag") })).status).toBe(304);
    expect((await get(router, "?explorer=../../package.json")).status).toBe(404);
  });
});

test("only a client that introspects learns the locations of fields, and only of those that it sees", async () => {
  const locations = { a: schemaOf('type Query { open: Int shut: Int @visibility(profiles: ["staff"]) }', {}) };
  const locationsFor = async (query, more) => {
    const router = createRouter({ supergraph: compose({ locations }), locations, ...ON, ...more });
    const headers = { "content-type": "application/json", "serger-explain": "schema" };
    const request = new Request("http://localhost/", { method: "POST", headers, body: JSON.stringify({ query }) });
    return (await (await router.fetch(request)).json()).extensions?.explanation.locations;
  };
  const introspection = "{ __schema { description } }";
  expect(await locationsFor(introspection)).toEqual({ "Query.open": ["a"] });
  expect(await locationsFor("{ __typename open }")).toBeUndefined();
  expect(await locationsFor(introspection, { limits: { introspection: false } })).toBeUndefined();
});
