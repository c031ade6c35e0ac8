import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { GraphQLError, graphql, parse } from "graphql";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startServices } from "../../../../config/federation/services.js";
import { apolloSupergraph, v2 } from "../../../support/apollo.ts";
import { eventually } from "../../../support/client.ts";
import { startRouter } from "../../../support/daemon.ts";
import { folderWith } from "../../../support/folder.ts";
import { runProcess } from "../../../support/process.ts";
import { httpService } from "../../../support/service.ts";

const PLANTS = [
  { __typename: "Tree", id: "1", name: "Rowan", height: 240, cost: 30, girth: 12 },
  { __typename: "Herb", id: "2", name: "Sorrel", height: 20, cost: 2 },
];
const plant = ({ id }) => PLANTS.find((each) => each.id === id);
const PLANT_FIELDS = "id: ID! name: String! height(unit: Unit = CENTIMETRE): Float! cost: Int! @inaccessible";
const height = (found, { unit }) => found.height / (unit === "METRE" ? 100 : 1);

const SUBGRAPHS = {
  garden: {
    sdl: v2(`
      enum Unit { CENTIMETRE METRE }
      interface Plant @key(fields: "id") { ${PLANT_FIELDS} }
      type Tree implements Plant @key(fields: "id") { ${PLANT_FIELDS} girth: Int }
      type Herb implements Plant @key(fields: "id") { ${PLANT_FIELDS} }
      type Bed @key(fields: "row plot { code }") { row: Int! plot: Plot! soil: String @shareable keeper: String shade: String }
      type Plot { code: String! }
      type Query { plants: [Plant!]! beds: [Bed!]! }`),
    resolvers: {
      Query: { plants: () => PLANTS, beds: () => [1, 2].map((row) => ({ row, plot: { code: "N" } })) },
      Plant: { __resolveReference: plant, __resolveType: (found) => found.__typename },
      Tree: { __resolveReference: plant, height },
      Herb: { __resolveReference: plant, height },
      Bed: { soil: () => "loam", keeper: () => "garden", shade: () => "garden" },
    },
  },
  shop: {
    sdl: v2(`
      enum Unit { CENTIMETRE METRE }
      type Plant @key(fields: "id") @interfaceObject {
        id: ID!
        cost: Int! @external
        height(unit: Unit = CENTIMETRE): Float! @external
        price: Float @requires(fields: "cost height(unit: METRE)")
      }
      type Bed @key(fields: "row plot { code }") {
        row: Int!
        plot: Plot!
        keeper: String @override(from: "garden", label: "percent(100)")
        shade: String @override(from: "garden", label: "percent(0)")
      }
      type Plot { code: String! }
      type Query { offer: Plant }
      type Mutation { buy(id: ID!): Plant }`),
    resolvers: {
      Query: { offer: () => ({ id: "1" }) },
      Mutation: { buy: (_, { id }) => ({ id }) },
      Plant: { price: (given) => given.cost + given.height * 10 },
      Bed: { keeper: () => "shop", shade: () => "shop" },
    },
  },
  // Federation 1.
  water: {
    sdl: `
      extend type Bed @key(fields: "row plot { code }") { row: Int! @external plot: Plot! @external soil: String @external litres: Int }
      type Plot { code: String! }
      extend type Query { driest: Bed @provides(fields: "soil") }`,
    resolvers: {
      Query: { driest: () => ({ row: 1, plot: { code: "S" }, soil: "sand" }) },
      Bed: { litres: ({ row }) => (row === 1 ? 5 : new GraphQLError("The meter is stuck.")) },
    },
  },
};

const cleanUps = [];
const cleanUp = (step) => cleanUps.push(step);
const services = {};

beforeAll(async () => {
  for (const [name, { sdl, resolvers }] of Object.entries(SUBGRAPHS)) {
    const schema = buildSubgraphSchema({ typeDefs: parse(sdl), resolvers });
    const answer = async (response, { body }) => {
      const { query, variables } = JSON.parse(body);
      const result = await graphql({ schema, source: query, variableValues: variables, contextValue: {} });
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(result));
    };
    services[name] = await httpService(answer, { cleanUp });
  }
});
afterAll(() => Promise.all(cleanUps.map((step) => step())));

const each = (valueFor) => Object.fromEntries(Object.keys(SUBGRAPHS).map((name) => [name, valueFor(name)]));

describe.each([
  [
    "asking each for its schema",
    () => ({ "serger.yaml": { locations: each((name) => ({ url: services[name].url })) } }),
  ],
  [
    "from Apollo's supergraph",
    () => ({
      "serger.yaml": { supergraph: "supergraph.graphql" },
      "supergraph.graphql": apolloSupergraph(
        each((name) => SUBGRAPHS[name].sdl),
        (name) => services[name].url,
      ),
    }),
  ],
])("servers of @apollo/subgraph, joined %s", (_, files) => {
  const running = {};
  beforeAll(async () => {
    running.router = await startRouter(folderWith(files(), cleanUp), { cleanUp });
    await eventually(async () => expect((await fetch(new URL("/readyz", running.router.url))).status).toBe(200));
  });

  async function ask(query) {
    for (const { calls } of Object.values(services)) calls.length = 0;
    return (await running.router.ask(query)).json;
  }

  test("an interface object requires a hidden field, and one with an argument", async () => {
    expect(await ask("{ plants { name height price } }")).toEqual({
      data: {
        plants: [
          { name: "Rowan", height: 240, price: 54 },
          { name: "Sorrel", height: 20, price: 4 },
        ],
      },
    });
    expect(each((name) => services[name].calls.length)).toEqual({ garden: 1, shop: 1, water: 0 });
  });

  test("the type of what an interface object returns is found by key", async () => {
    expect(await ask("{ offer { __typename ... on Tree { girth } } }")).toEqual({
      data: { offer: { __typename: "Tree", girth: 12 } },
    });
  });

  test("a mutation's result is joined", async () => {
    expect(await ask('mutation { buy(id: "2") { name price } }')).toEqual({
      data: { buy: { name: "Sorrel", price: 4 } },
    });
  });

  test("a provided field costs no request", async () => {
    expect(await ask("{ driest { soil } }")).toEqual({ data: { driest: { soil: "sand" } } });
    expect(services.garden.calls).toEqual([]);
  });

  test("a label's percentage decides who serves an overridden field", async () => {
    expect(await ask("{ driest { keeper shade } }")).toEqual({ data: { driest: { keeper: "shop", shade: "garden" } } });
  });

  test("an error behind a nested key gets the client's path", async () => {
    expect(await ask("{ beds { used: litres } }")).toEqual({
      data: { beds: [{ used: 5 }, { used: null }] },
      errors: [{ message: "The meter is stuck.", path: ["beds", 1, "used"] }],
    });
  });

  test.each(["{ plants { cost } }", "{ _service { sdl } }"])("%s is refused", async (query) => {
    expect((await ask(query)).errors[0].message).toMatch(/^Cannot query field/);
  });
});

test("a supergraph with an unknown security link is not served", async () => {
  const file = apolloSupergraph({ a: v2("type Query { x: Int }") }).replace(
    "schema\n",
    'schema @link(url: "https://acme.test/guard/v1.0", for: SECURITY)\n',
  );
  const cwd = folderWith({ "supergraph.graphql": file });
  const { status, stderr } = await runProcess(["serve", "--port", "0", "--supergraph", "supergraph.graphql"], { cwd });
  expect(stderr).toMatch(/supergraph\.graphql.*serger does not implement https:\/\/acme/s);
  expect(status).not.toBe(0);
});

test("the example in config/federation answers its operation", async () => {
  const folder = fileURLToPath(new URL("../../../../config/federation/", import.meta.url));
  const { urls, close } = await startServices();
  onTestFinished(close);
  const router = await startRouter(folder, {
    env: { TOOLS_URL: urls.tools, MEMBERS_URL: urls.members, LOANS_URL: urls.loans },
  });
  const operation = readFileSync(`${folder}overdue.query.graphql`, "utf8");
  await expect
    .poll(async () => (await router.ask(operation)).json, { timeout: 20_000 })
    .toEqual({
      data: {
        overdue: [
          {
            daysLeft: -3,
            borrower: { name: "Makers' Guild", street: "Kiln Lane" },
            tool: { name: "Hammer drill", deposit: 48, watts: 850 },
          },
          {
            daysLeft: -1,
            borrower: { name: "Allotment Society", street: "Orchard Row" },
            tool: { name: "Block plane", deposit: 12 },
          },
        ],
      },
    });
});
