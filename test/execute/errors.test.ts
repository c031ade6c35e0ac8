import { expect, test } from "vitest";
import { errorsOf, graphOf } from "../support/graph.ts";

const ids = (...list) => list.map((id) => ({ id, name: `n${id}` }));
const shelf = {
  sdl: `type Jar { id: ID! name: String }
    type Query { jars: [Jar] strict: [Jar!] jar(id: ID!): Jar @stitch(key: "id") }`,
  root: { jars: ids("1", "2", "1"), strict: ids("1", "2") },
};
const SCALE = `enum Lid { CORK } type Seal { wax: String! }
  type Jar { id: ID! grams: Int lid: Lid seal: Seal litres: Int! tags: [String!] }
  type Query { weigh(ids: [ID!]!): [Jar]! @stitch(key: "id") }`;
const weighing = (row) => graphOf({ shelf, scale: { sdl: SCALE, root: { weigh: ({ ids }) => ids.map(row) } } });
const replying = (reply) =>
  graphOf({ shelf, scale: { sdl: SCALE, reply: typeof reply === "object" ? JSON.stringify(reply) : reply } });

test("an error goes to every place of its entity, under the client's alias", async () => {
  const { ask, requests } = weighing((id) => ({ grams: id === "1" ? new Error("stuck") : 5 }));
  const reply = await ask("{ all: jars { mass: grams } }");
  expect(reply.data).toEqual({ all: [{ mass: null }, { mass: 5 }, { mass: null }] });
  expect(errorsOf(reply)).toEqual(["all.0.mass: stuck", "all.2.mass: stuck"]);
  expect(Object.values(requests[1].variables)).toEqual([["1", "2"]]);
});

test("an error that bubbled in its location keeps its whole path", async () => {
  const { ask } = weighing((id) => ({
    litres: id === "2" ? new Error("leaks") : 1,
    seal: { wax: new Error("cracked") },
  }));
  const reply = await ask("{ jars { s: seal { w: wax } size: litres } }");
  expect(reply.data.jars).toEqual([{ s: null, size: 1 }, null, { s: null, size: 1 }]);
  expect(errorsOf(reply)).toEqual([
    "jars.0.s.w: cracked",
    "jars.1.s.w: cracked",
    "jars.1.size: leaks",
    "jars.2.s.w: cracked",
  ]);
});

test("an error at an entity leaves the object, and is reported once for it", async () => {
  const reply = await weighing((id) => (id === "2" ? new Error("sealed") : { grams: 1 })).ask(
    "{ jars { grams name lid } }",
  );
  expect(reply.data.jars[1]).toEqual({ grams: null, name: "n2", lid: null });
  expect(errorsOf(reply)).toEqual(["jars.1: sealed"]);
});

test("a null merge is no error, unless it has to bubble", async () => {
  const { ask } = weighing(() => null);
  expect(await ask("{ strict { grams } }")).toEqual({ data: { strict: [{ grams: null }, { grams: null }] } });
  const reply = await ask("{ strict { litres } }");
  expect(reply.data).toEqual({ strict: null });
  expect(errorsOf(reply)).toEqual(["strict.0.litres: Cannot return null for non-nullable field Jar.litres."]);
});

test("an error beyond a null that bubbled still gets its path", async () => {
  const { ask } = weighing((id) => (id === "1" ? null : { litres: 1, grams: new Error("stuck") }));
  expect(errorsOf(await ask("{ strict { litres grams } }")).at(-1)).toBe("strict.1.grams: stuck");
});

test("a value that does not fit its type costs only its field", async () => {
  const rows = [
    { grams: 1.5, lid: "TIN", tags: "a" },
    { grams: 2, lid: "CORK", tags: ["a", 7] },
  ];
  const reply = await replying({ data: { weigh: rows } }).ask("{ strict { grams lid tags } }");
  expect(reply.data.strict).toEqual([
    { grams: null, lid: null, tags: null },
    { grams: 2, lid: "CORK", tags: null },
  ]);
  expect(reply.errors.map(({ path }) => path.join("."))).toEqual([
    "strict.0.grams",
    "strict.0.lid",
    "strict.0.tags",
    "strict.1.tags.1",
  ]);
  expect(reply.errors[0].extensions).toEqual({ code: "INVALID_LOCATION_VALUE", location: "scale" });
});

test.each([
  ["is no JSON", "<html>", "INVALID_LOCATION_REPLY"],
  ["has null for data", '{"data":null}', "LOCATION_GAVE_NO_DATA"],
  ["has too few results", '{"data":{"weigh":[{"grams":1}]}}', "INVALID_LOCATION_VALUE"],
  ["has an object for the list", '{"data":{"weigh":{"length":2}}}', "INVALID_LOCATION_VALUE"],
  ["never comes", async () => ({ failure: { code: "GONE", reason: "is gone" } }), "GONE"],
])("a reply that %s loses just its fields, each with an error", async (_, given, code) => {
  const reply = await replying(given).ask("{ strict { name grams } }");
  expect(reply.data.strict).toEqual([
    { name: "n1", grams: null },
    { name: "n2", grams: null },
  ]);
  expect(reply.errors).toMatchObject([0, 1].map((n) => ({ path: ["strict", n, "grams"], extensions: { code } })));
});

test("an empty list means that no key is known", async () => {
  expect(await replying({ data: { weigh: [] } }).ask("{ strict { grams } }")).toEqual({
    data: { strict: [{ grams: null }, { grams: null }] },
  });
});

test("an error whose path means nothing is kept without it, and without a stack trace", async () => {
  const errors = [
    { message: "far", path: ["weigh", 9, "grams"], locations: [{ line: 1, column: 1 }] },
    { message: "odd", path: ["__proto__", "x"], extensions: { code: "ODD", stacktrace: ["at db.js:1:1"] } },
  ];
  const reply = await replying({ data: { weigh: [{ grams: 1 }, { grams: 2 }] }, errors }).ask("{ strict { grams } }");
  expect(reply).toEqual({
    data: { strict: [{ grams: 1 }, { grams: 2 }] },
    errors: [{ message: "far" }, { message: "odd", extensions: { code: "ODD" } }],
  });
});

test("an error that comes beside a value keeps both", async () => {
  const given = {
    data: { weigh: [{ grams: 1 }, { grams: 2 }] },
    errors: [{ message: "stale", path: ["weigh", 1, "grams"] }],
  };
  const reply = await replying(given).ask("{ strict { grams } }");
  expect(reply.data.strict).toEqual([{ grams: 1 }, { grams: 2 }]);
  expect(errorsOf(reply)).toEqual(["strict.1.grams: stale"]);
});

test("a partial result that is down costs only its own part", async () => {
  const { ask } = graphOf({
    left: {
      sdl: "type Size { width: Int } type Query { sizes: [Size] }",
      root: { sizes: [{ width: 1 }, { width: 2 }] },
    },
    right: { sdl: "type Size { height: Int } type Query { sizes: [Size] }", reply: "" },
  });
  const reply = await ask("{ sizes { width height } }");
  expect(reply.data.sizes).toEqual([
    { width: 1, height: null },
    { width: 2, height: null },
  ]);
  expect(reply.errors.map(({ path }) => path.join("."))).toEqual(["sizes.0.height", "sizes.1.height"]);
});

test("a mutation stops once data is null, and not before", async () => {
  const { ask, requests } = graphOf({
    oven: {
      sdl: "type Query { a: Int } type Mutation { warm: Int burn: Int! }",
      root: { warm: new Error("cold"), burn: new Error("fire") },
    },
    bell: { sdl: "type Query { b: Int } type Mutation { ring: Int }", root: { ring: 1 } },
  });
  expect((await ask("mutation { warm ring }")).data).toEqual({ warm: null, ring: 1 });
  const reply = await ask("mutation { burn ring }");
  expect([reply.data, errorsOf(reply)]).toEqual([null, ["burn: fire"]]);
  expect(requests.map(({ location }) => location)).toEqual(["oven", "bell", "oven"]);
});
