/** At these sizes, work that grew with the square would not end in time. */
import { expect, test } from "vitest";
import { graphOf } from "../support/graph.ts";

const COUNT = 40_000;
const indexes = Array.from({ length: COUNT }, (_, index) => index);

test.each(
  [
    ["its field", (index) => ["named", index, "name"]],
    ["the whole list", () => ["named"]],
  ].flatMap((kind) => ["name", "... @defer { name }"].map((selection) => [selection, ...kind])),
)("with { %s }, an error for each entity, at %s, costs each its field", async (selection, _, pathOf) => {
  const { graph } = graphOf({
    boats: {
      sdl: "type Boat { id: ID! } type Query { boats: [Boat] }",
      reply: JSON.stringify({ data: { boats: indexes.map((id) => ({ id })) } }),
    },
    names: {
      sdl: 'type Boat { id: ID! name: String } type Query { named(ids: [ID!]!): [Boat]! @stitch(key: "id") }',
      reply: async ({ query }) => {
        const root = /{ (\w+)/.exec(query)[1];
        const errors = indexes.map((index) => ({ message: `down ${index}`, path: pathOf(index).with(0, root) }));
        return { body: Buffer.from(JSON.stringify({ data: null, errors })) };
      },
    },
  });
  const { body, rest = [] } = await graph.execute({ query: `{ boats { ${selection} } }`, parts: true });
  let text = String(body);
  for await (const part of rest) text += part.body;
  expect(text.match(/"name":null/g)).toHaveLength(COUNT);
  expect(text).toContain('{"message":"down 0","path":["boats",0');
  expect(text).toContain("TOO_MANY_ERRORS");
});

test("an input object costs what it has, however wide its type", async () => {
  const fields = indexes.slice(0, 5000).map((index) => `f${index}: Int @cost(weight: 1)`);
  const { ask } = graphOf(
    { only: { sdl: `input Wide { ${fields} } type Query { count(all: [Wide]): Int }`, reply: '{"data":{"count":1}}' } },
    { limits: { depth: 9, tokens: 99, planTime: 9, cost: 2 * COUNT } },
  );
  const count = (length) => ask("query ($all: [Wide]) { count(all: $all) }", { all: Array(length).fill({ f7: 1 }) });
  expect(await count(COUNT)).toEqual({ data: { count: 1 } });
  expect((await count(COUNT + 1)).errors[0].message).toContain(`may cost ${2 * COUNT + 2}`);
});
