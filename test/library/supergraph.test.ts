import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { GraphQLObjectType, GraphQLSchema, GraphQLString, parse } from "graphql";
import { expect, test } from "vitest";
import { CompositionError, compose, createRouter, loadSupergraph } from "../../src/index.ts";
import { folderWith } from "../support/folder.ts";
import { orchard, routerOf } from "./orchard.ts";

test("a supergraph is exported as text, and serves when it is loaded again", async () => {
  const supergraph = loadSupergraph(compose({ locations: orchard() }).sdl);
  expect(supergraph).toMatchObject({ locations: ["trees", "crops"], profiles: ["staff"] });
  expect(supergraph.apiSchema()).not.toMatch(/keeper|weighed/);
  expect(supergraph.apiSchema("staff")).toContain("keeper");
  const { data } = await routerOf({ supergraph }).execute({ query: "{ trees { kilos } }" });
  expect(data).toEqual({ trees: [{ kilos: 40 }, { kilos: 80 }] });
});

test("Apollo's subgraph, a schema made in code and a parsed document compose and run together", async () => {
  const typeDefs = parse(`extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
    type Hive @key(fields: "id") { id: ID! frames: Int }`);
  const hives = buildSubgraphSchema([
    { typeDefs, resolvers: { Hive: { __resolveReference: () => ({ frames: 10 }) } } },
  ]);
  const fields = { season: { type: GraphQLString, resolve: () => "spring" } };
  const seasons = new GraphQLSchema({ query: new GraphQLObjectType({ name: "Query", fields }) });
  const yard = { schema: parse("type Hive { id: ID! } type Query { hive: Hive }") };
  const router = createRouter({
    supergraph: compose({ locations: { hives, seasons, yard } }),
    locations: { hives, seasons, yard: () => ({ data: { hive: { id: "7" } } }) },
  });
  expect(await router.execute({ query: "{ season hive { frames } }" })).toEqual({
    data: { season: "spring", hive: { frames: 10 } },
  });
});

test("value mergers get the values by location, and choose a root field's location", async () => {
  const sdl = (name) => `type Query { "By ${name}." wind: String }`;
  const supergraph = compose({
    locations: { east: sdl("east"), west: sdl("west") },
    mergers: {
      description: (values, { coordinate }) => `${coordinate}: ${[...values.keys()].join(" and ")}`,
      rootField: (locations) => locations[0],
    },
  });
  expect(supergraph.apiSchema()).toContain("Query.wind: east and west");
  const answer = (wind) => () => ({ data: { wind } });
  const router = createRouter({ supergraph, locations: { east: answer("east"), west: answer("west") } });
  expect(await router.execute({ query: "{ wind }" })).toEqual({ data: { wind: "east" } });
});

test("schemas that do not compose throw their diagnostics", () => {
  const composing = () => compose({ locations: { a: "type Query { x: Int }", b: "type Query { x: [String] }" } });
  expect(composing).toThrow(CompositionError);
  expect(composing).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ coordinate: "Query.x", severity: "error" })] }),
  );
});

test("a schema of another copy of graphql is refused with the way out", () => {
  const require = createRequire(import.meta.url);
  const folder = folderWith({});
  cpSync(resolve("node_modules/graphql"), folder, {
    recursive: true,
    filter: (path) => !/\.(map|m?ts)$/.test(path),
  });
  const foreign = require(folder).buildSchema("type Query { trees: Int }");
  expect(() => compose({ locations: { trees: foreign } })).toThrow(/"trees" was built by another copy.*npm ls graphql/);
  expect(() => routerOf({ locations: { trees: foreign } })).toThrow("another copy of graphql");
});

test.each([
  [{ locations: { tress: () => ({}) } }, /locations.tress is not a location.*trees/],
  [{ locations: { trees: {} } }, 'the location "trees" has no URL'],
  [{ locations: { trees: { url: "http://127.0.0.1", timeout: "soon" } } }, "locations.trees.timeout must be a time"],
  [{ limits: { deep: 3 } }, "limits.deep is no option"],
  [{ limits: { planTime: "3s" } }, "limits.planTime is no option"],
  [
    { locations: { trees: { url: "http://127.0.0.1", claimHeaders: { "x-user": "sub" } } } },
    "has claimHeaders, but no way to read a token",
  ],
  [{ jwt: { required: true } }, "jwt.jwks is missing"],
  [{ listen: { port: 0 } }, "listen is no option"],
  [{ plugins: [{ onRequets() {} }] }, "plugins[0] has onRequets, which is no hook. Did you mean onRequest?"],
  [
    {
      plugins: [
        new (class {
          onRequest() {}
          onReplay() {}
        })(),
      ],
    },
    "plugins[0] has onReplay, which is no hook",
  ],
  [{ access: { "Query.tress": "authenticated" } }, "access.Query.tress is no output type or field"],
  [{ persisted: { manifests: "absent.json" } }, "Cannot read absent.json"],
  [{ supergraph: "type Query { a: Int }" }, "must be what compose() or loadSupergraph() returned"],
])("options that cannot be used are refused at once: %j", (options, message) => {
  expect(() => routerOf(options)).toThrow(message);
});

test("a supergraph's bytes are not taken for a damaged file", () => {
  const { sdl } = compose({ locations: { one: "type Query { a: Int }" } });
  expect(() => loadSupergraph(Buffer.from(sdl))).toThrow("loadSupergraph() takes the text of a supergraph");
});
