import { expect, test } from "vitest";
import { planOperation } from "../../src/plan/plan-operation.ts";
import { supergraphOf } from "../support/compose.ts";
import { FEDERATION, graphOf } from "../support/graph.ts";

const PLACES = [
  { id: "1", code: "c1", slug: "s1", size: 1 },
  { id: "2", code: null, slug: "s2", size: 2 },
];
const find = (key) =>
  PLACES.find((place) => Object.keys(key).every((name) => !(name in place) || place[name] === key[name]));
const FIELDS = { id: "id: ID!", code: "code: ID", slug: "slug: ID", town: "town: String @shareable" };

/** A Federation location with these keys. Its other fields are shared. */
function location(keys, others = [], root = "") {
  const names = [...new Set([...keys.flatMap((key) => key.split(" ")), ...others])];
  const fields = names.map((name) => FIELDS[name] + (name === "town" ? "" : " @shareable"));
  return {
    sdl: `${FEDERATION} type Place ${keys.map((key) => `@key(fields: "${key}")`).join(" ")} { ${fields.join(" ")} } ${root}`,
    root: { places: PLACES },
    entity: (key) => ({ ...find(key), town: `t${find(key).id}` }),
  };
}
const start = (...keys) => location(keys, [], "type Query { places: [Place] }");

test.each([
  [
    "the next key is at another location than the first",
    {
      start: start("id"),
      codes: location(["id"], ["code"]),
      slugs: location(["id"], ["slug"]),
      towns: location(["code", "slug"], ["town"]),
    },
    3,
  ],
  [
    "another location has the field, behind a key that is never null",
    { start: start("id", "code"), coded: location(["code"], ["town"]), towns: location(["id"], ["town"]) },
    2,
  ],
  [
    "another chain leads to the field, by keys that are never null",
    {
      start: start("id", "code"),
      coded: location(["code"], ["slug"]),
      slugs: location(["id"], ["slug"]),
      towns: location(["slug"], ["town"]),
    },
    3,
  ],
])("a null key costs nothing, and no wave, where %s", async (_, locations, waves) => {
  const query = "{ places { town } }";
  expect(await graphOf(locations).ask(query)).toEqual({ data: { places: [{ town: "t1" }, { town: "t2" }] } });
  const { plan } = planOperation(supergraphOf(locations), { query, variables: {} });
  expect(new Set(plan.fetches.map(({ wave }) => wave)).size).toBe(waves);
});

const GRAFBASE = `extend schema @link(url: "https://specs.grafbase.com/composite-schemas/v1", import: ["@lookup", "@key", "@require", "@is"])`;

test("a location is entered again by its next key, for a field that has @require and a lookup of many", async () => {
  const withArea = (place) => ({ ...place, area: ({ size }) => `${place.id}: ${size}` });
  const { ask } = graphOf({
    atlas: {
      sdl: `${GRAFBASE} type Place @key(fields: "code") @key(fields: "id") { id: ID! code: ID area(size: Int @require(field: "size")): String }
        type Query {
          places: [Place]
          byCodes(codes: [ID!]! @is(field: "[code]")): [Place]! @lookup
          byIds(ids: [ID!]! @is(field: "[id]")): [Place]! @lookup
        }`,
      root: {
        places: PLACES,
        byCodes: ({ codes }) => codes.map((code) => withArea(find({ code }))),
        byIds: ({ ids }) => ids.map((id) => withArea(find({ id }))),
      },
    },
    survey: {
      sdl: 'type Place @key(fields: "id") { id: ID! size: Int } type Query { place(id: ID!): Place @lookup }',
      root: { place: find },
    },
  });
  expect(await ask("{ places { area } }")).toEqual({ data: { places: [{ area: "1: 1" }, { area: "2: 2" }] } });
});

test("a computed field goes by the next key, to a resolver that takes what it is computed from", async () => {
  const withArea = ({ size, ...key }) => ({ area: `${find(key).id}: ${size}` });
  const { ask } = graphOf({
    map: {
      sdl: 'type Place { id: ID! code: ID size: Int } type Query { places: [Place] place(id: ID!): Place @merge(keyField: "id") }',
      root: { places: PLACES },
    },
    atlas: {
      sdl: `type Place @key(selectionSet: "{ code id }") { id: ID! code: ID area: String @computed(selectionSet: "{ size }") }
        type Query {
          byCode(code: ID!, size: Int): Place @merge(argsExpr: "code: $key.code, size: $key.size")
          byId(id: ID!, size: Int): Place @merge(argsExpr: "id: $key.id, size: $key.size")
        }`,
      root: { byCode: withArea, byId: withArea },
    },
  });
  expect(await ask("{ places { area } }")).toEqual({ data: { places: [{ area: "1: 1" }, { area: "2: 2" }] } });
});

test("a key that is pieced together has the next to fall back on too", async () => {
  const holder = (name, type) => ({
    sdl: `type Place @key(fields: "id") { id: ID! ${name}: ${type} @shareable } type Query { by_${name}(id: ID!): Place @lookup }`,
    root: { [`by_${name}`]: find },
  });
  const town = (key) => ({ town: `t${find(key).id}` });
  const { ask } = graphOf({
    map: { sdl: 'type Place @key(fields: "id") { id: ID! } type Query { places: [Place] }', root: { places: PLACES } },
    codes: holder("code", "ID"),
    slugs: holder("slug", "ID"),
    survey: holder("size", "Int"),
    towns: {
      sdl: `type Place @key(fields: "code size") @key(fields: "slug size") { code: ID slug: ID size: Int town: String }
        type Query { coded(code: ID!, size: Int!): Place @lookup @internal slugged(slug: ID!, size: Int!): Place @lookup @internal }`,
      root: { coded: town, slugged: town },
    },
  });
  expect(await ask("{ places { town } }")).toEqual({ data: { places: [{ town: "t1" }, { town: "t2" }] } });
});
