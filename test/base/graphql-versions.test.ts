/** Each of these would go otherwise with graphql 17's own functions. They must pass with either version installed. */
import { buildSchema } from "graphql";
import { expect, onTestFinished, test } from "vitest";
import { compose, createRouter, loadSupergraph } from "../../src/index.ts";
import { apiOf, codesOf } from "../support/compose.ts";
import { FEDERATION } from "../support/graph.ts";

const MOORINGS = `
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  input Size { length: Int! = 9 beam: Int }
  type Berth { name: String depth: Int }
  type Query { berth(near: String, floor: Int, size: Size = { beam: 3 }, taken: [Int] = [${"1000, ".repeat(20)}]): Berth }`;

async function ask(query) {
  const schema = buildSchema(MOORINGS);
  schema.getQueryType().getFields().berth.resolve = (_, { size }) => ({ name: "North", depth: size.length });
  const supergraph = loadSupergraph(compose({ locations: { moorings: MOORINGS } }).sdl);
  const router = createRouter({ supergraph, locations: { moorings: schema } });
  onTestFinished(() => router.close());
  return router.execute({ query });
}

test("a schema in process runs though it declares @defer", async () => {
  expect(await ask("{ berth { depth } }")).toEqual({ data: { berth: { depth: 9 } } });
});

test.each([
  ["{ berth { } }", "GRAPHQL_PARSE_FAILED"],
  ["{ berth(floor: 1.0) { name } }", "GRAPHQL_VALIDATION_FAILED"],
  ["{ berth(near: NORTH) { name } }", "GRAPHQL_VALIDATION_FAILED"],
])("%s is refused", async (query, code) => {
  expect(await ask(query)).toMatchObject({ errors: [{ extensions: { code } }] });
});

test("the router's own rules for @defer and for a missing root apply", async () => {
  const twice = '{ berth { ... @defer(label: "a") { name } ... @defer(label: "a") { depth } } }';
  expect(await ask(twice)).toEqual({ data: { berth: { name: "North", depth: 9 } } });
  expect(await ask("mutation { moor }")).toMatchObject({ errors: [{ message: "This graph has no mutation root." }] });
});

test("values are printed alike in the supergraph and by introspection", async () => {
  const taken = `[${Array(20).fill(1000).join(", ")}]`;
  expect(compose({ locations: { moorings: MOORINGS } }).sdl).toContain(
    `size: Size = {beam: 3}, taken: [Int] = ${taken}`,
  );
  const { data } = await ask('{ __type(name: "Query") { fields { args { defaultValue } } } }');
  expect(data.__type.fields[0].args.map(({ defaultValue }) => defaultValue)).toEqual([null, null, "{beam: 3}", taken]);
});

test("a key cannot select nothing of a field", () => {
  const sdl = `${FEDERATION} type Pier { id: ID } type Berth @key(fields: "pier { }") { pier: Pier } type Query { berth: Berth }`;
  expect(codesOf({ moorings: sdl })).toEqual(["KEY_INVALID_SYNTAX"]);
});

test("an interface's field need not be deprecated with its implementation's", () => {
  const sdl = `interface Named { name: String } type Berth implements Named { name: String @deprecated }
    type Query { named: Named }`;
  expect(apiOf({ moorings: sdl })).toContain("type Berth implements Named { name: String @deprecated }");
});

test("a deprecation's reason may be null, which in a supergraph's file means that there is none", async () => {
  const { sdl } = compose({ locations: { moorings: "type Query { berth: Int @deprecated(reason: null) }" } });
  const supergraph = loadSupergraph(sdl.replace("Int @deprecated", "Int @deprecated(reason: null)"));
  const router = createRouter({ supergraph, locations: { moorings: () => ({}) } });
  onTestFinished(() => router.close());
  const { data } = await router.execute({ query: '{ __type(name: "Query") { fields { name } } }' });
  expect(data.__type.fields).toEqual([{ name: "berth" }]);
});

test("a default that does not fit is reported once, by the composer", () => {
  expect(codesOf({ moorings: "type Query { berth(floor: Int = 1.0): Int }" })).toEqual(["INVALID_GRAPHQL"]);
  expect(codesOf({ moorings: 'enum Side { PORT } type Query { berth(side: Side = "PORT"): Int }' })).toEqual([
    "VALUE_FITS_LOOSELY",
  ]);
});
