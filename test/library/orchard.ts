/** Two schemas in process, joined by a key. */
import { buildSchema } from "graphql";
import { onTestFinished } from "vitest";
import { compose, createRouter } from "../../src/index.ts";

export function schemaOf(sdl, resolvers) {
  const schema = buildSchema(sdl, { assumeValidSDL: true, assumeValid: true });
  for (const [coordinate, given] of Object.entries(resolvers)) {
    const [type, field] = coordinate.split(".");
    Object.assign(schema.getType(type).getFields()[field], typeof given === "function" ? { resolve: given } : given);
  }
  return schema;
}

const TREES = [
  { id: "1", name: "Reneta 🍏", keeper: "the north shed" },
  { id: "2", name: "Žlutá", keeper: "the south shed" },
];

export function orchard() {
  return {
    trees: schemaOf(
      `type Tree { id: ID! name: String keeper: String @visibility(profiles: ["staff"]) }
      type Query { trees: [Tree!]! echo(text: String): String visitor: String tree(id: ID!): Tree @stitch(key: "id") }
      type Mutation { plant(name: String!): Tree }
      type Subscription { ripe: Tree }`,
      {
        "Query.trees": () => TREES,
        "Query.echo": (_, { text }) => `${text} (${[...text].length})`,
        "Query.visitor": (_, __, context) => context?.visitor,
        "Mutation.plant": (_, { name }) => ({ id: "3", name }),
        "Subscription.ripe": { subscribe: (_, __, context) => context.events, resolve: (tree) => tree },
      },
    ),
    crops: schemaOf(
      `type Tree { id: ID! kilos: Int }
      type Query { weighed(ids: [ID!]!): [Tree]! @stitch(key: "id") @visibility(profiles: []) }`,
      { "Query.weighed": (_, { ids }) => ids.map((id) => ({ id, kilos: id * 40 })) },
    ),
  };
}

export function routerOf({ locations = {}, ...options } = {}) {
  const schemas = orchard();
  const supergraph = options.supergraph ?? compose({ locations: schemas });
  const router = createRouter({ supergraph, locations: { ...schemas, ...locations }, ...options });
  onTestFinished(() => router.close());
  return router;
}
