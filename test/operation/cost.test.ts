import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/plan/jobs.ts";
import { planOperation } from "../../src/plan/plan-operation.ts";
import { supergraphOf } from "../support/compose.ts";
import { graphOf } from "../support/graph.ts";

const sdl = `
  interface Place { name: String near: [Place] @listSize(assumedSize: 3) }
  type Hut implements Place { name: String near: [Place] view: String @cost(weight: 4) next: Hut }
  type Peak implements Place @cost(weight: 7) { name: String near: [Place] }
  scalar Map @cost(weight: "2.5")
  type Page { total: Int items: [Hut] inner: Page }
  input Filter { text: String @cost(weight: 3) and: [Filter] quick: Boolean @cost(weight: -9) }
  input Window { first: Int = 6 }
  type Query {
    base: Int @cost(weight: 100)
    hut(rough: Boolean @cost(weight: -50)): Hut
    place: Place
    all: [Hut]
    maps: [Map] @listSize(assumedSize: 2)
    huts(first: Int, last: Int): [Hut] @listSize(slicingArguments: ["first", "last"])
    some(first: Int = 4): [Hut] @listSize(slicingArguments: "first", assumedSize: 50, requireOneSlicingArgument: false)
    byIds(ids: [ID!]!): [Hut] @listSize(slicingArguments: "ids")
    page(window: Window!): Page @listSize(slicingArguments: "window.first", sizedFields: ["items", "inner { items }"])
    search(filter: Filter): Int
    locked: Hut @authenticated @cost(weight: 1000)
  }
  type Mutation { base: Int @cost(weight: 100) }`;
const limited = (cost) => graphOf({ a: { sdl, reply: '{"data":{}}' } }, { limits: { ...DEFAULT_LIMITS, cost } });
const tight = limited(1);

test.each([
  ["{ hut { name } }", {}, 1],
  ["{ hut { view a: view next { name } } }", {}, 10],
  ["{ hut { view view ... on Hut { view } } }", {}, 5],
  ["{ all { view } }", {}, 50],
  ["{ maps }", {}, 5],
  ["{ place { ... on Hut { view } } }", {}, 7],
  ["{ hut { near { name } } }", {}, 22],
  ["{ huts(last: 7) { view } }", {}, 35],
  ["query ($n: Int) { huts(first: $n, last: null) { view } }", { n: 9 }, 45],
  ["query ($n: Int = 2) { huts(first: $n) { view } }", {}, 10],
  ["query ($n: Int) { some(first: $n) { name } }", {}, 4],
  ["query ($n: Int) { some(first: $n) { name } }", { n: null }, 50],
  ["query ($id: ID!) { byIds(ids: [1, $id]) { name } }", { id: 5 }, 2],
  ["query ($ids: [ID!]!) { byIds(ids: $ids) { name } }", { ids: 500 }, 1],
  ["{ page(window: { first: 3 }) { total items { view } inner { items { name } } } }", {}, 21],
  ["query ($w: Window!) { page(window: $w) { items { name } } }", { w: { first: 20 } }, 22],
  ["query ($w: Window!) { page(window: $w) { items { name } } }", { w: {} }, 8],
  ['{ search(filter: { text: "a", and: [{ text: "b" }, {}] }) }', {}, 9],
  ["query ($f: Filter) { search(filter: $f) }", { f: { text: "a", and: [{ text: "b" }, { text: null }] } }, 9],
  ['{ search(filter: { text: "a", and: [{ quick: true }, { quick: true }] }) }', {}, 4],
  ["query ($f: Filter) { search(filter: $f) }", { f: { text: "a", and: [{ quick: true }, { quick: true }] } }, 4],
  ["{ hut(rough: true) { view } }", {}, 0],
  ["query ($no: Boolean!) { all @skip(if: $no) { view } }", { no: true }, 0],
  ["{ locked { name } __schema { types { name } } }", {}, 0],
  ["mutation { __typename }", {}, 10],
])("%s with %j costs %d", async (query, variables, cost) => {
  const { errors } = await tight.ask(query.replace(/\}$/, "base }"), variables);
  expect(errors).toMatchObject([
    {
      message: expect.stringContaining(`may cost ${100 + cost},`),
      extensions: { code: "COST_ESTIMATED_TOO_EXPENSIVE" },
    },
  ]);
  expect(tight.requests).toEqual([]);
});

test("one plan serves up to the limit, and refuses beyond it", async () => {
  const { ask, requests } = limited(10);
  const refusals = [];
  for (const n of [10, 11, 0, -1]) {
    const reply = await ask("query ($n: Int) { huts(first: $n) { name } }", { n });
    refusals.push(reply.data ? "" : reply.errors[0].message.split(",")[0]);
  }
  expect(refusals).toEqual(["", "The operation may cost 11", "", "The operation has no bound on its cost"]);
  expect(requests).toHaveLength(2);
});

test.each([
  "{ huts { name } }",
  "{ huts(first: 1, last: 1) { name } }",
  "query ($n: Int) { huts(first: $n) { name } }",
])("%s does not give one slicing argument", async (query) => {
  expect((await tight.ask(query)).errors[0].extensions.code).toBe("SLICING_ARGUMENT_REQUIRED");
});

test("the cost of an operation that doubles at each level is as long as its text, and absent without a limit", () => {
  const sdl = 'type Query { n: N } type N { id: ID kids(first: Int): [N] @listSize(slicingArguments: "first") }';
  const levels = Array.from({ length: 40 }, (_, n) => {
    const kids = `kids(first: $n) { ...F${n + 1} }`;
    return `fragment F${n} on N { a: ${kids} b: ${kids} }`;
  });
  const query = `query ($n: Int) { n { ...F0 } } ${levels.join(" ")} fragment F40 on N { id }`;
  const supergraph = supergraphOf({ a: sdl });
  expect(planOperation(supergraph, { query }, { ...DEFAULT_LIMITS, cost: 5 }).plan.cost.terms.length).toBeLessThan(300);
  expect(planOperation(supergraph, { query }).plan.cost).toBeUndefined();
});
