import { expect, test } from "vitest";
import { graphOf } from "../support/graph.ts";

/** Each level is one small fetch, and ten times the reply. */
function mirrors(levels, leaf, options) {
  const side = (name, more) => ({
    sdl: `type Room { id: ID! ${name}: [Room] ${more} } type Query { ${name}(ids: [ID!]!): [Room]! @stitch(key: "id") }`,
    root: {
      [name]: () => [
        { id: "1", [name]: Array(10).fill({ id: "1" }), broken: new Error("cracked"), must: new Error("gone") },
      ],
    },
  });
  const { ask, requests } = graphOf(
    { left: side("left", "broken: Int must: Int!"), right: side("right", "") },
    options,
  );
  const selection = `${"left { right { ".repeat(levels / 2)}${leaf}${" }".repeat(levels)}`;
  return ask(`{ left(ids: [1]) { ${selection} } }`).then((reply) => ({ reply, requests }));
}

test.each(["id", "broken", "must"])(
  "a reply that multiplies past limits.replySize is an error, with %s at its leaves",
  async (leaf) => {
    const { reply, requests } = await mirrors(20, leaf, { replySize: 1 << 20 });
    expect(reply).toMatchObject({ data: null, errors: [{ extensions: { code: "REPLY_TOO_LARGE" } }] });
    expect(requests.length).toBeLessThan(22);
  },
);

test("beyond 10,000 errors the data stays whole, and the rest are left out in so many words", async () => {
  const { reply } = await mirrors(4, "a: broken b: broken");
  expect(JSON.stringify(reply.data).match(/"a":null,"b":null/g)).toHaveLength(10_000);
  expect(reply.errors).toHaveLength(10_001);
  expect(reply.errors.at(-1).extensions.code).toBe("TOO_MANY_ERRORS");
});
