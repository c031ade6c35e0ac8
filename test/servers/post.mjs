/** A graphql-tools service, as its handbook writes one. Run it as: node post.mjs PORT */
import { createServer } from "node:http";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { stitchingDirectives } from "@graphql-tools/stitching-directives";
import { createYoga } from "graphql-yoga";

const { allStitchingDirectivesTypeDefs, stitchingDirectivesValidator } = stitchingDirectives();
const typeDefs = `${allStitchingDirectivesTypeDefs}
  type Customer @key(selectionSet: "{ id }") { id: ID! postage: Int @computed(selectionSet: "{ country }") }
  input CustomerKey { id: ID! country: String }
  input Batch { keys: [CustomerKey!]! base: Int }
  type Query {
    _customers(input: Batch!): [Customer]! @merge(keyArg: "input.keys", additionalArgs: "input: { base: 5 }")
    _sdl: String!
  }`;
const resolvers = {
  Query: {
    _customers: (_, { input }) => input.keys.map((key) => ({ ...key, base: input.base })),
    _sdl: () => typeDefs,
  },
  Customer: { postage: ({ base, country }) => base + { NO: 4, FR: 2 }[country] },
};
const schema = stitchingDirectivesValidator(makeExecutableSchema({ typeDefs, resolvers }));
createServer(createYoga({ schema, logging: false })).listen(Number(process.argv[2]), "127.0.0.1");
