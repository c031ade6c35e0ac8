import { expect, test } from "vitest";
import { fromPlainValues } from "../../src/base/plain-values.ts";
import { graphOf } from "../support/graph.ts";

const resolver = (name) => `${name}(ids: [ID!]!): [Boat]! @stitch(key: "id")`;

function harbour() {
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const { graph, requests } = graphOf({
    fleet: {
      sdl: `type Boat { id: ID! name: String! } type Query { boats: [Boat] ${resolver("named")} }`,
      root: {
        boats: [
          { id: "1", name: "Tern" },
          { id: "2", name: null },
          { id: "3", name: "Auk" },
        ],
      },
    },
    slow: {
      sdl: `type Boat { id: ID! dues: Int! escort: Boat } type Query { ${resolver("taxed")} tide: Int }`,
      root: {
        taxed: ({ ids }) =>
          released.then(() => ids.map((id) => ({ dues: id === "3" ? new Error("unpaid") : 7, escort: { id: "9" } }))),
        tide: () => released.then(() => 4),
      },
    },
    quay: {
      sdl: `type Boat { id: ID! berth: Int next: Boat } type Query { ${resolver("moored")} }`,
      root: { moored: ({ ids }) => ids.map((id) => ({ berth: Number(id), next: { id: "5" } })) },
    },
    paint: {
      sdl: `type Boat { id: ID! hue: String } type Query { ${resolver("painted")} }`,
      root: { painted: ({ ids }) => ids.map((id) => ({ hue: `hue ${id}` })) },
    },
  });
  /** The slow location answers only once the first part is there. */
  async function parts(query, more = {}) {
    const { body, rest = [] } = await graph.execute({
      query,
      parts: true,
      ...more,
      variables: fromPlainValues(more?.variables),
    });
    release();
    const all = [JSON.parse(body)];
    for await (const part of rest) all.push(JSON.parse(part.body));
    return all;
  }
  return { parts, release, requests };
}

test("the first part does not wait, and each object that survived gets its fragment", async () => {
  const { parts, requests } = harbour();
  const [first, second] = await parts('{ boats { name ... @defer(label: "bill") { dues } } }');
  expect(first).toMatchObject({ data: { boats: [{ name: "Tern" }, null, { name: "Auk" }] }, hasNext: true });
  expect(second).toEqual({
    incremental: [
      { data: { dues: 7 }, path: ["boats", 0], label: "bill" },
      { data: null, path: ["boats", 2], label: "bill", errors: [{ message: "unpaid", path: ["boats", 2, "dues"] }] },
    ],
    hasNext: false,
  });
  expect(requests.map(({ query }) => query).join()).not.toContain("defer");
});

test("a location that both parts need is asked apart, so that the first never waits behind the deferred one", async () => {
  const [first, second] = await harbour().parts("{ boats { next { hue } ... @defer { escort { hue } } } }");
  expect(first.data.boats[0]).toEqual({ next: { hue: "hue 5" } });
  expect(second.incremental[0]).toEqual({ data: { escort: { hue: "hue 9" } }, path: ["boats", 0] });
});

test("fragments nest, and may stand at the root", async () => {
  const all = await harbour().parts(
    "{ __typename ...Later @defer } fragment Later on Query { boats { id ... @defer { berth } } tide }",
  );
  expect(all.map(({ data, incremental }) => data ?? incremental.map((item) => [item.path, item.data]))).toEqual([
    { __typename: "Query" },
    [[[], { boats: [{ id: "1" }, { id: "2" }, { id: "3" }], tide: 4 }]],
    [0, 1, 2].map((n) => [["boats", n], { berth: n + 1 }]),
  ]);
  expect(all.map(({ hasNext }) => hasNext)).toEqual([true, true, false]);
});

test("a client that takes no parts, or whose condition is false, gets one whole reply", async () => {
  const { parts } = harbour();
  const query = "query ($later: Boolean!) { boats { ... @defer(if: $later) { berth } id } }";
  const whole = [{ data: { boats: [1, 2, 3].map((berth) => ({ berth, id: `${berth}` })) } }];
  expect(await parts(query, { variables: { later: true } })).toHaveLength(2);
  expect(await parts(query, { variables: { later: true }, parts: false })).toEqual(whole);
  expect(await parts(query, { variables: { later: false } })).toEqual(whole);
});

test("a deferred field of a mutation's namespace still runs in its turn", async () => {
  const ran = [];
  const { graph } = graphOf({
    deck: {
      sdl: "type Winch @namespace { turn(by: Int): Int } type Query { a: Int } type Mutation { winch: Winch! }",
      root: { winch: { turn: ({ by }) => ran.push(by) } },
    },
  });
  const query = "mutation { winch { ... @defer { first: turn(by: 1) } turn(by: 2) } }";
  await graph.execute({ query, parts: true });
  expect(ran).toEqual([1, 2]);
});

test("@stream gives the whole list at once, and no location hears of it", async () => {
  const { parts, requests } = harbour();
  const query = "query($on: Boolean!, $count: Int!) { boats @stream(if: $on, initialCount: $count) { id } }";
  expect(await parts(query, { variables: { on: true, count: 1 } })).toEqual([
    { data: { boats: [{ id: "1" }, { id: "2" }, { id: "3" }] } },
  ]);
  expect(JSON.stringify(requests)).not.toMatch(/stream|count/);
});

test("@stream on what is no list is refused", async () => {
  const [{ errors }] = await harbour().parts("{ tide @stream }");
  expect(errors[0].message).toBe('Directive "@stream" cannot be used on non-list field "Query.tide".');
});
