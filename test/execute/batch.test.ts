import { expect, test } from "vitest";
import { FEDERATION, graphOf } from "../support/graph.ts";

/** Gives what the second location was sent for these jars, and what the client got. */
async function counted(jars) {
  const { ask, requests } = graphOf({
    shelf: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") { id: ID! tags: [String] } type Query { jars: [Jar] }`,
      root: { jars },
    },
    tally: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") {
        id: ID! tags: [String] @external count: Int @requires(fields: "tags") }`,
      entity: ({ tags }) => ({ count: tags?.length ?? 0 }),
    },
  });
  const { data } = await ask("{ jars { count } }");
  const [sent] = Object.values(requests[1].variables);
  return { sent: sent.map(({ id }) => id).join(""), counts: data.jars.map(({ count }) => count) };
}

const jar = (id, tags) => ({ id, tags });

test("an entity that occurs again is sent once, though what it requires is a list", async () => {
  const jars = [jar("a", ["x"]), jar("b", []), jar("a", ["x"]), jar("c", null), jar("b", []), jar("c", null)];
  expect(await counted(jars)).toEqual({ sent: "abc", counts: [1, 0, 1, 0, 0, 0] });
});

test("one key with other required values is sent once for each", async () => {
  const jars = [jar("a", null), jar("a", ["x", "y"]), jar("a", null), jar("a", ["x", "y"])];
  expect(await counted(jars)).toEqual({ sent: "aa", counts: [0, 2, 0, 2] });
});
