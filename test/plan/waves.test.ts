import { expect, test } from "vitest";
import { errorsOf, FEDERATION, graphOf, planOf } from "../support/graph.ts";

const federated = (locations) =>
  Object.fromEntries(Object.entries(locations).map(([name, sdl]) => [name, `${FEDERATION} ${sdl}`]));
const plan = (locations, query, options = {}) => planOf(federated(locations), query, options);
const boat = (fields) => `type Boat @key(fields: "id") { id: ID! ${fields} }`;

const roots = "flagship: Boat @shareable fleet: [Boat] @shareable";
const harbour = {
  dock: `${boat("name: String")} type Query { ${roots} tug: Boat } type Mutation { launch: Boat @shareable }`,
  yard: `${boat("keel: Int")} type Query { ${roots} } type Mutation { launch: Boat @shareable }`,
};

test("locations that share a root field are asked at once", () => {
  expect(plan(harbour, "{ flagship { name keel } }")).toMatchInlineSnapshot(`
    "
    1 dock  flagship { name }
    2 yard  flagship { keel }
    "
  `);
});

test("a field is not split where the plan would be no shorter", () => {
  expect(plan(harbour, "{ flagship { name keel } tug { keel } }")).toMatchInlineSnapshot(`
    "
    1 dock  flagship { name id } tug { id }
    2 yard  _entities(representations: {id: $.id}) on Boat { keel }  # after 1
    "
  `);
});

test("a list, a mutation and a field with an entrypoint are joined by key", () => {
  const join = "on Boat { keel }  # after 1";
  expect(plan(harbour, "{ fleet { name keel } }")).toContain(join);
  expect(plan(harbour, "mutation { launch { name keel } }")).toContain(join);
  expect(plan(harbour, "{ flagship { name keel } }", { entrypoints: { "Query.flagship": "dock" } })).toContain(join);
});

test("a split field has the client's order, and a location's error costs only its part", async () => {
  const { dock, yard } = federated(harbour);
  const { ask, requests } = graphOf({
    dock: { sdl: dock, root: { flagship: { id: "1", name: "Tern" } } },
    yard: { sdl: yard, root: { flagship: () => new Error("Closed.") } },
  });
  const reply = await ask("{ flagship { keel name id } }");
  expect(JSON.stringify(reply.data)).toBe('{"flagship":{"keel":null,"name":"Tern","id":"1"}}');
  expect(errorsOf(reply)).toEqual(["flagship: Closed."]);
  expect(requests.map(({ query }) => query).join()).not.toContain("_entities");
});

test("a nested query root is reached from the top of each location", () => {
  const locations = {
    dock: "type Query { again: Query @shareable tide: Int }",
    yard: "type Query { again: Query @shareable wind: Int }",
  };
  expect(plan(locations, "{ again { tide again { tide wind } } }")).toMatchInlineSnapshot(`
    "
    1 dock  again { tide again { tide } }
    2 yard  again { again { wind } }
    "
  `);
});

test("a shared field below a join is split too", () => {
  const locations = {
    dock: `${boat("")} type Query { tug: Boat }`,
    yard: `${boat("tender: Boat @shareable keel: Int")}`,
    loft: `${boat("tender: Boat @shareable sail: Int")}`,
  };
  expect(plan(locations, "{ tug { tender { keel sail } } }")).toMatchInlineSnapshot(`
    "
    1 dock  tug { id }
    2 yard  _entities(representations: {id: $.id}) on Boat { tender { keel } }  # after 1
    3 loft  _entities(representations: {id: $.id}) on Boat { tender { sail } }  # after 1
    "
  `);
});

test("a shared field goes to the location that has what is selected under it, in a requirement too", () => {
  const locations = {
    dock: `${boat('crew: [Hand] @external wages: Int @requires(fields: "crew { rate }")')}
      type Hand @key(fields: "id") { id: ID! rate: Int @external } type Query { tug: Boat }`,
    yard: `${boat("crew: [Hand] @shareable")} type Hand @key(fields: "id") { id: ID! }`,
    office: `${boat("crew: [Hand] @shareable")} type Hand @key(fields: "id") { id: ID! rate: Int }`,
  };
  expect(plan(locations, "{ tug { crew { rate } } }")).toMatchInlineSnapshot(`
    "
    1 dock    tug { id }
    2 office  _entities(representations: {id: $.id}) on Boat { crew { rate } }  # after 1
    "
  `);
  expect(plan(locations, "{ tug { wages } }")).not.toContain("yard");
});

test("a shared field goes where its joins share a fetch with another field's", () => {
  const locations = {
    ...harbour,
    yard: `${harbour.yard} extend type Query { wreck: Boat }`,
    dock: `${harbour.dock} extend type Query { tide: Int }`,
  };
  expect(plan(locations, "{ tide wreck { name } fleet { name keel } }")).toMatchInlineSnapshot(`
    "
    1 dock  tide
    2 yard  wreck { id } fleet { id keel }
    3 dock  _entities(representations: {id: $.id}) on Boat { name }  # after 2
    "
  `);
});
