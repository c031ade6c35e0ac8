/** Documents that differ only in their literals share a plan, and no client can tell. */
import fc from "fast-check";
import { buildSchema, graphql } from "graphql";
import { expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";

const SDL = `
  directive @listSize(slicingArguments: [String!], requireOneSlicingArgument: Boolean) on FIELD_DEFINITION
  directive @tagged(as: String) on FIELD
  scalar Json
  input Filter { text: String = "any" sizes: [Int] inner: Filter }
  type Item { name: String }
  type Query {
    echo(text: String, id: ID, int: Int, float: Float, json: Json, list: [Int], filter: Filter): String
    items(first: Int): [Item] @listSize(slicingArguments: ["first"], requireOneSlicingArgument: false)
  }`;
const schema = buildSchema(SDL);
const rootValue = { echo: (given) => JSON.stringify(given), items: [] };
const supergraph = compose({ locations: { only: SDL } });

function routerWith(options) {
  const [sent, planned] = [[], []];
  const only = (source, variableValues) => {
    sent.push({ source, variableValues });
    return graphql({ schema, rootValue, source, variableValues });
  };
  const planCache = { read: ({ document }) => void planned.push(document), write() {} };
  const router = createRouter({ supergraph, locations: { only }, planCache, ...options });
  return { sent, planned, ask: (query) => router.execute({ query }) };
}

test("other values need no planner, and go to the location as variables", async () => {
  const { ask, sent, planned } = routerWith();
  const query = (n) => `{ echo(text: "é\\n${n}", id: ${n}, json: {at: ${n}.50}) }`;
  const replies = [await ask(query(1)), await ask(query(2)), await ask(query(3)), await ask(query(1))];
  expect(replies.map(({ data }) => JSON.parse(data.echo))).toEqual(
    [1, 2, 3, 1].map((n) => ({ text: `é\n${n}`, id: `${n}`, json: { at: n + 0.5 } })),
  );
  expect(planned).toEqual([query(1)]);
  const inText = { source: 'query { echo(text: "é\\n1", id: 1, json: {at: 1.50}) }', variableValues: {} };
  expect([sent[0], sent[3]]).toEqual([inText, inText]);
  expect(sent[2]).toEqual({
    source: "query($v0: String!, $v1: ID!) { echo(text: $v0, id: $v1, json: {at: 3.50}) }",
    variableValues: { v0: "é\n3", v1: "3" },
  });
});

test("hooks see the client's own text and variables, and its literals in each fetch", async () => {
  const seen = [];
  const onFetch = (fetch, request) => void seen.push([request.query, request.variables, fetch.query]);
  const { ask, planned } = routerWith({ plugins: [{ onFetch }] });
  for (const int of [1, 2]) await ask(`{ echo(int: ${int}) }`);
  expect(seen[1]).toEqual(["{ echo(int: 2) }", {}, "query { echo(int: 2) }"]);
  expect(planned).toHaveLength(1);
});

test("each value has its own cost", async () => {
  const { ask, planned } = routerWith({ limits: { cost: 100 } });
  const messages = [];
  for (const first of [5, 101, 100, -1])
    messages.push((await ask(`{ items(first: ${first}) { name } }`)).errors?.[0].message);
  expect(messages).toEqual([
    undefined,
    expect.stringContaining("may cost 101"),
    undefined,
    expect.stringContaining("no bound"),
  ]);
  expect(planned).toHaveLength(1);
});

test("documents that arrive together are each refused in their own words", async () => {
  const { ask } = routerWith();
  const replies = await Promise.all(["a", "bbb"].map((text) => ask(`{ echo(int: "${text}") nothing }`)));
  expect(replies.map(({ errors }) => [errors[0].message, errors[1].locations[0].column])).toEqual([
    ['Int cannot represent non-integer value: "a"', 18],
    ['Int cannot represent non-integer value: "bbb"', 20],
  ]);
});

test("whatever came before, a document gets the answer or the errors that graphql-js gives it", async () => {
  const literal = fc.constantFrom(
    ...[
      "0",
      "1",
      "-0",
      "2147483647",
      "2147483648",
      "1.0",
      "1.5",
      "1e3",
      "1e999",
      "01",
      "1x",
      "1.",
      "-",
      "true",
      "null",
    ],
    ...[
      '""',
      '"a"',
      '"b"',
      '"\\u0061"',
      '"\\u{61}"',
      '"""a"""',
      '"é"',
      '"\\u00e9"',
      '"\\ud800"',
      '"\t"',
      '"\\t"',
      '"\\q"',
      '"\x01"',
    ],
    ...['"a) #"', '"\\"("', '"a', '"a""a"', "1 # 2\n", "\0int0\0", "\0string0\0"],
  );
  const name = fc.constantFrom("text", "id", "int", "float", "json", "list");
  const shape = fc.constantFrom(
    (n, a, b) => `{ echo(${n}: ${a}) echo(${n}: ${b}) }`,
    (n, a, b) => `{ a1: echo(${n}: ${a}) ...F } fragment F on Query { a2: echo(json: [{x: ${b}}]) }`,
    (_, a, b) => `{ echo(filter: {text: ${a}, inner: {sizes: [${b}]}}) }`,
    (n, a, b) => `query ($t: String = ${a}) { x: echo(text: $t) @ tagged #\n (as: ${a}) echo(${n}: ${b}) }`,
  );
  const { ask, planned } = routerWith();
  const plain = ({ data, errors }) =>
    JSON.parse(JSON.stringify({ data, errors: errors?.map(({ message, locations }) => ({ message, locations })) }));
  const asked = new Set();
  const agrees = async (write, argument, pairs) => {
    for (const [a, b] of pairs) {
      const source = write(argument, a, b);
      asked.add(source);
      expect(plain(await ask(source)), source).toEqual(plain(await graphql({ schema, rootValue, source })));
    }
  };
  const pairs = fc.array(fc.tuple(literal, literal), { minLength: 12, maxLength: 12 });
  await fc.assert(fc.asyncProperty(shape, name, pairs, agrees), { seed: 1, numRuns: 150 });
  expect(asked.size - planned.length).toBeGreaterThan(20);
});

test("a literal of many megabytes reaches its location", async () => {
  const { ask, sent } = routerWith();
  const { errors } = await ask(`{ echo(text: "${"a".repeat(9 << 20)}") }`);
  expect(errors).toBeUndefined();
  expect(sent[0].source.length).toBeGreaterThan(9 << 20);
});
