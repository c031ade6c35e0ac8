/** A user's program. .ci/try-package.mjs compiles it strictly against the installed package, and runs it. */
import assert from "node:assert/strict";
import { buildSchema } from "graphql";
import { CompositionError, compose, createRouter, type Hooks, type LocationFunction, loadSupergraph } from "serger";

interface Context {
  readonly keeper: string;
}

const lamps = buildSchema("type Lamp { id: ID! keeper: String } type Query { lamp(id: ID): Lamp }");
Object.assign(lamps.getQueryType()?.getFields().lamp ?? {}, {
  resolve: (_: unknown, __: unknown, { keeper }: Context) => ({ id: "1", keeper }),
});
const beams: LocationFunction<Context> = (_document, _variables, { context }) => ({
  data: { beams: [{ miles: context.keeper.length }] },
});

const { sdl } = compose({
  locations: {
    lamps: { schema: lamps, stitch: [{ field: "lamp", key: "id" }] },
    beams: 'type Lamp { id: ID! miles: Int } type Query { beams(ids: [ID!]!): [Lamp]! @stitch(key: "id") }',
  },
});
const router = createRouter<Context>({ supergraph: loadSupergraph(sdl), locations: { lamps, beams } });
const { data } = await router.execute<{ lamp: { keeper: string; miles: number } }>({
  query: "{ lamp { keeper miles } }",
  context: { keeper: "night watch" },
});
assert.deepEqual(data?.lamp, { keeper: "night watch", miles: 11 });
// @ts-expect-error The context has its type.
router.plan({ query: "{ lamp { id } }", context: 3 });
assert.throws(() => compose({ locations: { broken: "type Query {" } }), CompositionError);
await router.close();

export const hooks: Hooks = { onRequest: ({ headers }) => ({ profile: headers["x-audience"] }) };
