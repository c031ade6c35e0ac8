/** How connectors are chosen and joined. */
import { composeServices } from "@apollo/composition";
import { parse } from "graphql";
import { describe, expect, test } from "vitest";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { supergraphOf } from "../../support/compose.ts";
import { BOATS, connect, connected, depot, Reply } from "../../support/connectors.ts";

const SAILS = `
  type Sail { id: ID! area: Int maker: Maker
    price(currency: String = "EUR"): String ${connect('GET: "/prices/{$this.id}?in={$args.currency}"', "$")} }
  type Maker ${connect('GET: "/makers", queryParams: "code: $batch.code"', "code name")} { code: Int! name: String }
  type Query {
    sails: [Sail] ${connect('GET: "/sails"', "id")}
    sail(id: ID!, unit: String = "m"): Sail
      ${connect('GET: "/sails/{$args.id}?unit={$args.unit}"', "id area maker: { code: made_by }", "entity: true")}
  }`;

function sails({ path, query }) {
  const [, , collection, id] = path.split("/");
  if (collection === "makers")
    return query.getAll("code").map((code) => ({ code: Number(code), name: `maker ${code}` }));
  if (collection === "prices") return JSON.stringify(`${id} ${query.get("in")}`);
  return id ? { id: Number(id), area: id * 3, made_by: 9 } : [{ id: 1 }, { id: 2 }, { id: 1 }];
}

describe("each connector gives just what it selects", () => {
  test("so others complete a list of keys, wave after wave", async () => {
    const { ask, api } = await depot(SAILS, sails);
    const sail = (id) => ({ __typename: "Sail", size: id * 3, maker: { name: "maker 9" } });
    expect(await ask("{ sails { __typename size: area maker { name } } }")).toEqual({
      data: { sails: [1, 2, 1].map(sail) },
    });
    expect(api.urls().sort()).toEqual(["/v1/makers?code=9", "/v1/sails", "/v1/sails/1?unit=m", "/v1/sails/2?unit=m"]);
  });

  test("and none is called for what is at hand, or twice for the same", async () => {
    const { ask, api } = await depot(SAILS, sails);
    expect(
      await ask("{ a: sail(id: 1) { area maker { code } } b: sail(id: 1) { id } c: sails { __typename } }"),
    ).toEqual({
      data: { a: { area: 3, maker: { code: 9 } }, b: { id: "1" }, c: Array(3).fill({ __typename: "Sail" }) },
    });
    expect(api.urls().sort()).toEqual(["/v1/sails", "/v1/sails/1?unit=m"]);
  });

  test("and a field's connector is called for each alias, with that alias's arguments", async () => {
    const { ask } = await depot(SAILS, sails);
    const query = 'query ($c: String) { sail(id: 4) { price a: price(currency: "NOK") b: price(currency: $c) } }';
    expect(await ask(query, { c: "ISK" })).toEqual({ data: { sail: { price: "4 EUR", a: "4 NOK", b: "4 ISK" } } });
  });

  test("of a root field's connectors, only those that are needed are called", async () => {
    const sdl = `type Sea { wind: Int tide: Int } type Query { sea: Sea ${connect('GET: "/wind"', "wind")} ${connect('GET: "/tide"', "tide")} }`;
    const { ask, api } = await depot(sdl, () => ({ wind: 4, tide: 2 }));
    expect([await ask("{ sea { tide } }"), api.urls()]).toEqual([{ data: { sea: { tide: 2 } } }, ["/v1/tide"]]);
    expect(await ask("{ sea { tide wind } }")).toEqual({ data: { sea: { tide: 2, wind: 4 } } });
  });

  test("a long selection that the plan names as a fragment is read", async () => {
    const { ask } = await depot(SAILS, sails);
    const aliases = Array.from({ length: 20 }, (_, index) => `area${index}`);
    const sail = (area) => Object.fromEntries(aliases.map((alias) => [alias, area]));
    const query = `{ a: sail(id: 1) { ...F } b: sail(id: 2) { ...F } } fragment F on Sail { ${aliases.map((one) => `${one}: area`)} }`;
    expect(await ask(query)).toEqual({ data: { a: sail(3), b: sail(6) } });
  });
});

describe("a batch", () => {
  const sdl = `type Boat @key(fields: "id")
    ${connect('POST: "/fuel", body: "$batch { id }"', "id litres", "batch: { maxSize: 2 }")} { id: ID! litres: Int }`;
  const query = "{ boats(ids: [1, 2, 3]) { litres } }";

  test("matches by value, so a number is not its text", async () => {
    const { ask } = await depot(sdl, () => [
      { id: "3", litres: 3 },
      { id: 2, litres: 2 },
      null,
      { id: "1", litres: 1 },
    ]);
    expect(await ask(query)).toEqual({ data: { boats: [{ litres: 1 }, { litres: null }, { litres: 3 }] } });
  });

  test.each([
    [new Reply(500, {}), "CONNECTOR_FETCH"],
    [{ id: "1" }, "INVALID_LOCATION_REPLY"],
  ])("that fails costs the fields of its own entities", async (reply, code) => {
    const { ask } = await depot(sdl, ({ body }) => (body === '[{"id":"3"}]' ? [{ id: "3", litres: 3 }] : reply));
    const { data, errors } = await ask(query);
    expect(data.boats).toEqual([{ litres: null }, { litres: null }, { litres: 3 }]);
    expect(errors.map(({ path, extensions }) => [path, extensions.code])).toEqual(
      [0, 1].map((at) => [["boats", at, "litres"], code]),
    );
  });
});

test("a field's connector may read a nested field, another connector's field, or nothing", async () => {
  const echo = (path) => connect(`GET: "${path}"`, "$");
  const sdl = `type Port { code: ID } type Trip { from: Port a: String ${echo("/{$this.from.code}")} b: String ${echo("/{$this.a}")} c: String ${echo("/c")} }
    type Query { trips: [Trip] ${connect('GET: "/trips"', "from { code }")} }`;
  const trips = [{ from: { code: "x" } }, { from: { code: "y" } }];
  const { ask, api } = await depot(sdl, ({ url }) =>
    url === "/v1/trips" ? trips : JSON.stringify(`${url.slice(4)}_`),
  );
  expect(await ask("{ trips { b c } }")).toEqual({
    data: {
      trips: [
        { b: "x__", c: "c_" },
        { b: "y__", c: "c_" },
      ],
    },
  });
  expect(api.calls).toHaveLength(6);
});

test("an interface object gives its connector's field to every type of the interface", async () => {
  const boats = `${BOATS} interface Craft @key(fields: "id") { id: ID! } extend type Boat implements Craft`;
  const sdl = `type Craft @key(fields: "id") @interfaceObject { id: ID! flag: String ${connect('GET: "/{$this.id}"', "$")} }`;
  const { ask } = await depot(sdl, ({ url }) => JSON.stringify(url), { boats });
  expect(await ask("{ boats(ids: [1]) { flag } }")).toEqual({ data: { boats: [{ flag: "/v1/1" }] } });
});

test("what a field requires is in $this, null or not", async () => {
  const sdl = `type Boat @key(fields: "id") { id: ID! tons: Int @external
    fee: String @requires(fields: "tons") ${connect('GET: "/fee?tons={$this.tons}"', "$")} }`;
  const { ask } = await depot(sdl, ({ url }) => JSON.stringify(url));
  expect(await ask("{ boats(ids: [1, 2]) { fee } }")).toEqual({
    data: { boats: [{ fee: "/v1/fee?tons=10" }, { fee: "/v1/fee?tons=" }] },
  });
});

test("an entity keeps the key that it was found by, though its connector does not select it", async () => {
  const boats = `${BOATS} extend type Boat { sail: Sail @relation(field: "id") }`;
  const sdl = `type Sail ${connect('GET: "/{$this.id}"', "area")} { id: ID! area: Int }`;
  const { ask } = await depot(sdl, () => ({ area: 9 }), { boats });
  expect(await ask("{ boats(ids: [4]) { sail { id area } } }")).toEqual({
    data: { boats: [{ sail: { id: "4", area: 9 } }] },
  });
});

test("a relation may name the root field that serves it, and pass its arguments on", async () => {
  const boats = `${BOATS} extend type Boat {
    sails(most: Int): [Sail] @relation(field: "id", query: "sailsOf", argument: "boat") }`;
  const sdl = `type Sail ${connect('GET: "/sails/{$this.id}"', "area")} { id: ID! area: Int secret: Int }
    type Query { sailsOf(boat: ID!, most: Int = 5): [Sail] ${connect('GET: "/sails", queryParams: "$args"', "id secret")} }`;
  const answer = ({ query }) =>
    query.has("boat") ? [{ id: `${query.get("boat")}/${query.get("most")}` }] : { area: 9 };
  const { ask } = await depot(sdl, answer, { boats, reshape: { omit: ["Sail.secret", "Query.sailsOf"] } });
  const query = "query ($n: Int) { boats(ids: [1, 2]) { a: sails(most: $n) { id area } b: sails(most: 2) { id } } }";
  expect(await ask(query, { n: 3 })).toEqual({
    data: { boats: [1, 2].map((id) => ({ a: [{ id: `${id}/3`, area: 9 }], b: [{ id: `${id}/2` }] })) },
  });
});

test("a REST location's own relation may be served by its own root field", async () => {
  const sdl = `type Sail { id: ID! } type Mast { id: ID! sails: [Sail] @relation(field: "id", query: "sailsOf", argument: "mast") }
    type Query { mast: Mast ${connect('GET: "/mast"', "id")} sailsOf(mast: ID!): [Sail] ${connect('GET: "/of/{$args.mast}"', "id")} }`;
  const { ask } = await depot(sdl, ({ path }) => (path === "/v1/mast" ? { id: 3 } : [{ id: path }]));
  expect(await ask("{ mast { sails { id } } }")).toEqual({ data: { mast: { sails: [{ id: "/v1/of/3" }] } } });
});

test("a relation leads from a REST location, and to one", async () => {
  const boats = `${BOATS} extend type Boat { sail: Sail @relation(field: "id") }`;
  const sdl = `type Sail { id: ID! boatId: ID boat: Boat @relation(field: "boatId") }
    type Query { sail(id: ID!): Sail ${connect('GET: "/{$args.id}"', "id boatId")} }`;
  const { ask } = await depot(sdl, ({ path }) => ({ id: path.slice(4), boatId: "5" }), { boats });
  expect(await ask("{ boats(ids: [1]) { sail { id boat { name } } } }")).toEqual({
    data: { boats: [{ sail: { id: "1", boat: { name: "boat 5" } } }] },
  });
});

test.each([
  ["", "boat 1"],
  [', label: "percent(100)"', "boat 1"],
  [', label: "percent(0)"', "from REST"],
])("a field that is overridden%s comes from where it should", async (label, name) => {
  const boats = BOATS.replace("name: String", `name: String @override(from: "depot"${label})`);
  const sdl = `type Boat @key(fields: "id") ${connect('GET: "/{$this.id}"', "name")} { id: ID! name: String }
    type Query { first: Boat ${connect('GET: "/"', "id name")} }`;
  const { ask } = await depot(sdl, () => ({ id: "1", name: "from REST" }), { boats });
  expect(await ask("{ first { name } }")).toEqual({ data: { first: { name } } });
});

test("a mutation's fields are called one after another, equal or not, until one nulls the data", async () => {
  const sdl = `type Mutation { add(n: Int!): Int! ${connect('POST: "/{$args.n}"', "$")} }`;
  let total = 0;
  const { ask } = await depot(sdl, async ({ path }) => {
    const before = total;
    await new Promise(setImmediate);
    total = before + Number(path.slice(4));
    return path === "/v1/0" ? new Reply(500, {}) : total;
  });
  expect(await ask("mutation { a: add(n: 2) b: add(n: 2) c: add(n: 1) }")).toEqual({ data: { a: 2, b: 4, c: 5 } });
  expect([(await ask("mutation { a: add(n: 0) b: add(n: 9) }")).data, total]).toEqual([null, 5]);
});

test("the supergraph is of version 2, reads back the same, and has the connectors that Apollo's has", () => {
  const locations = { boats: BOATS, depot: connected(SAILS) };
  const ours = supergraphOf(locations);
  const text = printSupergraph(ours);
  expect(text).toContain("@serger__supergraph(version: 2)");
  expect(printSupergraph(loadSupergraph(text))).toBe(text);
  expect(() => loadSupergraph(text.replace('"code name"', '"code {"'))).toThrow("The supergraph is damaged");

  const services = Object.entries(locations).map(([name, sdl]) => ({
    name,
    url: "http://a.test",
    typeDefs: parse(sdl),
  }));
  const theirs = loadSupergraph(composeServices(services).supergraphSdl);
  const selections = ({ locations }) =>
    locations
      .get("depot")
      .rest.connectors.map((one) => `${one.coordinate} ${one.selection}`)
      .sort();
  expect(selections(theirs)).toEqual(selections(ours));
});
