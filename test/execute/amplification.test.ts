import { expect, test } from "vitest";
import { graphOf } from "../support/graph.ts";

/** Each level is one small fetch, and ten times the reply. */
function mirrors(levels, leaf, options) {
  const side = (name, more) => ({
    sdl: `type Room { id: ID! ${name}: [Room] ${more} } type Query { ${name}(ids: [ID!]!): [Room]! @stitch(key: "id") }`,
    root: {
      [name]: () => [
        {
          id: "1",
          [name]: Array(10).fill({ id: "1" }),
          broken: new Error("cracked"),
          wordy: new Error("x".repeat(5000)),
          text: "x".repeat(5000),
          must: new Error("gone"),
        },
      ],
    },
  });
  const { graph, ask, requests } = graphOf(
    { left: side("left", "broken: Int wordy: Int text: String must: Int!"), right: side("right", "") },
    options,
  );
  const selection = `${"left { right { ".repeat(levels / 2)}${leaf}${" }".repeat(levels)}`;
  const query = `{ left(ids: [1]) { ${selection} } }`;
  return leaf.includes("@defer") ? partsOf(graph, query) : ask(query).then((reply) => ({ reply, requests }));
}

async function partsOf(graph, query) {
  const { body, rest = [] } = await graph.execute({ query, parts: true });
  const parts = [JSON.parse(body)];
  for await (const part of rest) parts.push(JSON.parse(part.body));
  return parts;
}

const TOO_LARGE = [{ extensions: { code: "REPLY_TOO_LARGE" } }];

test.each(["id", "broken", "must"])(
  "a reply that multiplies past limits.replySize is an error, with %s at its leaves",
  async (leaf) => {
    const { reply, requests } = await mirrors(20, leaf, { replySize: 1 << 20 });
    expect(reply).toMatchObject({ data: null, errors: TOO_LARGE });
    expect(requests.length).toBeLessThan(22);
  },
);

test("beyond 10,000 errors the data stays whole, and the rest are left out in so many words", async () => {
  const { reply } = await mirrors(4, "a: broken b: broken");
  expect(JSON.stringify(reply.data).match(/"a":null,"b":null/g)).toHaveLength(10_000);
  expect(reply.errors).toHaveLength(10_001);
  expect(reply.errors.at(-1).extensions.code).toBe("TOO_MANY_ERRORS");
});

test("errors count toward limits.replySize", async () => {
  expect((await mirrors(2, "wordy", { replySize: 600_000 })).reply.errors).toHaveLength(100);
  expect((await mirrors(2, "wordy", { replySize: 400_000 })).reply).toMatchObject({ data: null, errors: TOO_LARGE });
});

test("deferred fragments count toward limits.replySize before any is sent", async () => {
  const parts = await mirrors(4, "... @defer { broken }", { replySize: 1 << 20 });
  expect(parts).toMatchObject([{ data: null, errors: TOO_LARGE }]);
});

test.each(["text", "wordy"])(
  "all parts share limits.replySize, and one that outgrows it by %s is the last",
  async (leaf) => {
    const fitting = await mirrors(2, `... @defer { ${leaf} }`, { replySize: 600_000 });
    expect(fitting[1].incremental).toHaveLength(100);
    const parts = await mirrors(2, `... @defer { ${leaf} }`, { replySize: 400_000 });
    expect(parts).toMatchObject([{ hasNext: true }, { errors: TOO_LARGE, hasNext: false }]);
  },
);

test("the defaults of a wide input type cannot multiply a request without bound", async () => {
  const fields = Array.from({ length: 100 }, (_, n) => `f${n}: String = "${"x".repeat(100)}"`).join(" ");
  const { ask } = graphOf({
    first: { sdl: `input Wide { ${fields} } type Query { other(all: [Wide]): Int }` },
    second: {
      sdl: `input Wide { ${fields.replaceAll("x", "y")} } type Query { count(all: [Wide]): Int }`,
      root: { count: ({ all }) => all.length },
    },
  });
  const count = (length) => ask("query ($all: [Wide]) { count(all: $all) }", { all: Array(length).fill({}) });
  expect((await count(100_000)).errors).toMatchObject([{ message: expect.stringContaining("defaults of input") }]);
  expect(await count(3)).toEqual({ data: { count: 3 } });
});
