/** Composite locations, each a graphql-js server on a socket, behind one graph. */
import { describe, expect, test } from "vitest";
import { toBytes } from "../../../../src/base/bytes.ts";
import { printSupergraph } from "../../../../src/supergraph/file/print.ts";
import { supergraphOf } from "../../../support/compose.ts";
import { BarePipeline } from "../../../support/pipeline.ts";
import { executing, httpService } from "../../../support/service.ts";

/** Each location is `[sdl, rootValue]`. `ask` gives the reply, and `ask.calls` how many requests each location got. */
async function serve(given) {
  const [services, locations, schemas] = [{}, {}, {}];
  for (const [name, [sdl, rootValue, dialect = "composite"]] of Object.entries(given)) {
    services[name] = await httpService(executing(sdl, rootValue));
    schemas[name] = { sdl, dialect };
    locations[name] = async ({ body }) => {
      const response = await fetch(services[name].url, { method: "POST", body });
      return { body: Buffer.from(await response.arrayBuffer()) };
    };
  }
  const graph = new BarePipeline({ supergraph: printSupergraph(supergraphOf(schemas)), locations });
  const ask = async (query) => JSON.parse((await graph.execute({ query: toBytes(query) })).body);
  ask.calls = () => Object.fromEntries(Object.entries(services).map(([name, { calls }]) => [name, calls.length]));
  return ask;
}

const height = (cm) => (args) => (args.unit === "MM" ? cm * 10 : cm);
const PLANTS = [
  {
    id: "1",
    name: "Fig",
    height: height(60),
    pot: { width: 19, depth: 22 },
    home: { __typename: "Bed", row: 4 },
    shoots: [{ length: 3 }, { length: 5 }],
    tags: ["sun", "süß"],
  },
  {
    id: "2",
    name: "Thyme",
    height: height(15),
    pot: null,
    home: { __typename: "Shelf", label: "top" },
    shoots: [{ length: null }, null],
    tags: null,
  },
];
const garden = [
  `type Query { plants: [Plant!]! plant(id: ID!): Plant @lookup }
   type Plant @key(fields: "id") {
     id: ID!  name: String  height(unit: Unit!): Int  pot: Pot  home: Home  shoots: [Shoot]  tags: [String!]
   }
   enum Unit { CM MM }
   type Pot { width: Int depth: Int }
   type Shoot { length: Int }
   union Home = Bed | Shelf
   type Bed { row: Int }
   type Shelf { label: String }`,
  { plants: PLANTS, plant: ({ id }) => PLANTS.find((plant) => plant.id === id) },
];
const told = (args) => JSON.stringify(args);
const toldIn = ({ data, errors }) => errors ?? data.plants.map((plant) => JSON.parse(plant.told));

describe("@require", () => {
  /** The arguments that a field got, for each plant. */
  async function required(args, types = "") {
    const sdl = `type Query { cared(id: ID!): Plant @lookup @internal }
      type Plant @key(fields: "id") { id: ID! told(${args}): String } ${types}`;
    const ask = await serve({ garden, care: [sdl, { cared: ({ id }) => ({ id, told }) }] });
    const reply = await ask("{ plants { told } }");
    expect(ask.calls()).toEqual({ garden: 1, care: 1 });
    return toldIn(reply);
  }

  test("one field may be read with two sets of constants", async () => {
    const args = `cm: Int @require(field: "height(unit: CM)"), mm: Int @require(field: "height(unit: MM)")`;
    expect(await required(args)).toEqual([
      { cm: 60, mm: 600 },
      { cm: 15, mm: 150 },
    ]);
  });

  test("a list of leaves passes whole", async () => {
    expect(await required(`tags: [String] @require(field: "tags")`)).toEqual([
      { tags: ["sun", "süß"] },
      { tags: null },
    ]);
  });

  test("a null item stays where the input allows it", async () => {
    expect(await required(`of: [Int] @require(field: "shoots[length]")`)).toEqual([
      { of: [3, 5] },
      { of: [null, null] },
    ]);
  });

  test("a null item makes a list of non-null items null", async () => {
    expect(await required(`of: [Int!] @require(field: "shoots[length]")`)).toEqual([{ of: [3, 5] }, { of: null }]);
  });

  test("a null for a required input field makes its object null", async () => {
    const got = await required(
      `box: Box @require(field: "{ width: pot.width, name }")`,
      "input Box { width: Int! name: String }",
    );
    expect(got).toEqual([{ box: { width: 19, name: "Fig" } }, { box: null }]);
  });

  test("a @oneOf input never gets a null member", async () => {
    const got = await required(
      `at: At @require(field: "{ row: home<Bed>.row }")`,
      "input At @oneOf { row: Int label: String }",
    );
    expect(got).toEqual([{ at: { row: 4 } }, { at: null }]);
  });

  test("alternatives may stand inside an object", async () => {
    const got = await required(
      `to: To! @require(field: "{ name, at: { row: home<Bed>.row } | { label: home<Shelf>.label } }")`,
      "input To { name: String at: At! } input At @oneOf { row: Int label: String }",
    );
    expect(got).toEqual([{ to: { name: "Fig", at: { row: 4 } } }, { to: { name: "Thyme", at: { label: "top" } } }]);
  });

  test("an alternative stands in for a null", async () => {
    expect(await required(`size: Int! @require(field: "pot.depth | height(unit: CM)")`)).toEqual([
      { size: 22 },
      { size: 15 },
    ]);
  });

  test("__typename can be required", async () => {
    expect(await required(`kind: String @require(field: "home.__typename")`)).toEqual([
      { kind: "Bed" },
      { kind: "Shelf" },
    ]);
  });

  test("a field of an interface gets each object's own arguments", async () => {
    const ask = await serve({
      garden,
      care: [
        `type Query { plants2: [Tended] cared(id: ID!): Plant @lookup @internal }
         interface Tended { told(name: String @require(field: "<Plant>.name")): String }
         type Plant implements Tended @key(fields: "id") { id: ID! told(name: String @require(field: "name")): String }`,
        { plants2: PLANTS.map(({ id }) => ({ __typename: "Plant", id, told })), cared: ({ id }) => ({ id, told }) },
      ],
    });
    expect(toldIn(await ask("{ plants: plants2 { told } }"))).toEqual([{ name: "Fig" }, { name: "Thyme" }]);
  });

  test("a required field that fails costs the field that needs it, with its error", async () => {
    const failing = { id: "3", name: () => Promise.reject(new Error("no label")) };
    const ask = await serve({
      garden: [garden[0], { plants: [PLANTS[0], failing] }],
      care: [
        `type Query { cared(id: ID!): Plant @lookup @internal }
         type Plant @key(fields: "id") { id: ID! litres: Int told(name: String @require(field: "name")): String }`,
        { cared: ({ id }) => ({ id, told, litres: 2 }) },
      ],
    });
    expect(await ask("{ plants { told litres } }")).toEqual({
      data: {
        plants: [
          { told: '{"name":"Fig"}', litres: 2 },
          { told: null, litres: 2 },
        ],
      },
      errors: [{ message: "no label", path: ["plants", 1, "told"] }],
    });
  });
});

describe("@lookup", () => {
  /** The arguments that a lookup got, for each plant. */
  async function lookedUp(args, types = "") {
    const sdl = `type Query { find(${args}): Plant @lookup @internal } type Plant { told: String } ${types}`;
    const ask = await serve({ garden, index: [sdl, { find: (given) => ({ told: told(given) }) }] });
    const reply = await ask("{ plants { told } }");
    expect(ask.calls()).toEqual({ garden: 1, index: 1 });
    return toldIn(reply);
  }

  test("an object whose key is null is not looked up", async () => {
    expect(await lookedUp(`width: Int! @is(field: "pot.width")`)).toEqual([{ width: 19 }, null]);
  });

  test("a key may hold a list", async () => {
    expect(await lookedUp(`id: ID!, of: [Int]! @is(field: "shoots[length]")`)).toEqual([
      { id: "1", of: [3, 5] },
      { id: "2", of: [null, null] },
    ]);
  });

  test("conditions below the object are decided for each object", async () => {
    const got = await lookedUp(
      `at: At! @is(field: "{ row: home<Bed>.row } | { label: home<Shelf>.label }")`,
      "input At @oneOf { row: Int label: String }",
    );
    expect(got).toEqual([{ at: { row: 4 } }, { at: { label: "top" } }]);
  });

  test("an alternative that only the lookup's own location has is passed over, at any depth", async () => {
    const got = await lookedUp(
      `ref: Ref! @is(field: "{ by: { told } | { id } }")`,
      "input Ref { by: By! } input By @oneOf { told: String id: ID }",
    );
    expect(got).toEqual([{ ref: { by: { id: "1" } } }, { ref: { by: { id: "2" } } }]);
  });

  test("each member of a union fills the argument whose condition it meets", async () => {
    const ask = await serve({
      garden,
      light: [
        `type Query { home(row: Int @is(field: "<Bed>.row"), label: String @is(field: "<Shelf>.label")): Lit @lookup @internal }
         union Lit = Bed | Shelf
         type Bed { told: String }
         type Shelf { told: String }`,
        { home: (args) => ({ __typename: args.row ? "Bed" : "Shelf", told: told(args) }) },
      ],
    });
    expect(await ask("{ plants { home { ... on Bed { told } ... on Shelf { told } } } }")).toEqual({
      data: { plants: [{ home: { told: '{"row":4}' } }, { home: { told: '{"label":"top"}' } }] },
    });
  });

  test("a location whose whole query root is internal is still joined", async () => {
    const ask = await serve({
      garden,
      index: [
        `type Query @internal { find(id: ID!): Plant @lookup } type Plant { told: String }`,
        { find: (args) => ({ told: told(args) }) },
      ],
    });
    expect(toldIn(await ask("{ plants { told } }"))).toEqual([{ id: "1" }, { id: "2" }]);
  });

  test("a lookup's argument has its own location's type, where the merged one is stricter", async () => {
    const ask = await serve({
      garden,
      index: [
        `type Query { find(ref: Ref! @is(field: "{ id, width: pot.width }")): Plant @lookup @internal }
         input Ref { id: ID! width: Int }
         type Plant { told: String }`,
        { find: (args) => ({ told: told(args) }) },
      ],
      search: ["type Query { count(ref: Ref): Int } input Ref { id: ID! }", {}],
    });
    expect(toldIn(await ask("{ plants { told } }"))).toEqual([
      { ref: { id: "1", width: 19 } },
      { ref: { id: "2", width: null } },
    ]);
  });
});

test("a composite location requires from a stitch location, and takes a field from it", async () => {
  const ask = await serve({
    garden: [
      `type Query { plants: [Plant!]! } type Plant { id: ID! name: String price: Int }`,
      { plants: PLANTS.map((plant) => ({ ...plant, price: 0 })) },
      "stitch",
    ],
    shop: [
      `type Query { priced(id: ID!): Plant @lookup @internal }
       type Plant @key(fields: "id") { id: ID! price(name: String! @require(field: "name")): Int @override(from: "garden") }`,
      { priced: ({ id }) => ({ id, price: ({ name }) => name.length }) },
    ],
  });
  expect(await ask("{ plants { price } }")).toEqual({ data: { plants: [{ price: 3 }, { price: 5 }] } });
});
