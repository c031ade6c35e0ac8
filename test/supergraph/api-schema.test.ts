import { buildASTSchema, buildSchema, parse, print, stripIgnoredCharacters, validate, validateSchema } from "graphql";
import { expect, test } from "vitest";
import { apiSchema, printApiSchema, profileNames } from "../../src/supergraph/api-schema.ts";

function graph(sdl, inaccessible = [], profiles = {}) {
  const document = parse(sdl);
  return {
    document,
    schema: buildASTSchema(document),
    locations: new Map(),
    entrypoints: new Map(),
    inaccessible: new Set(inaccessible),
    profiles: new Map(Object.entries(profiles)),
  };
}

function expectSchema(supergraph, sdl, profile) {
  const printed = printApiSchema(supergraph, profile);
  expect(stripIgnoredCharacters(printed)).toBe(stripIgnoredCharacters(sdl));
  expect(validateSchema(buildSchema(printed))).toEqual([]);
}

const tiers = graph("type Query { open: Int staff: Int both: Int none: Int key: Int }", ["Query.key"], {
  "Query.staff": ["staff"],
  "Query.both": ["staff", "partner"],
  "Query.none": [],
});

test.each([
  [undefined, "open"],
  ["stranger", "open"],
  ["partner", "open both"],
  ["staff", "open staff both"],
  ["*", "open staff both none"],
])("the profile %s sees %s", (profile, fields) => {
  expect(Object.keys(apiSchema(tiers, profile).getQueryType().getFields()).join(" ")).toBe(fields);
});

test("a view is built once, and unknown profiles share one", () => {
  expect(apiSchema(tiers, "staff")).toBe(apiSchema(tiers, "staff"));
  expect(apiSchema(tiers, "stranger")).toBe(apiSchema(tiers));
  expect(profileNames(tiers)).toEqual(["partner", "staff"]);
});

test("a hidden type takes along its fields, arguments and places", () => {
  const supergraph = graph(
    `type Query { a(in: In, n: Int): A b: B u: U v: V } interface I { x: Int } input In { x: Int }
     type A implements I { x: Int } type B { x: Int } union U = A | B union V = B`,
    ["B", "I", "In"],
  );
  expectSchema(supergraph, "type Query { a(n: Int): A u: U } type A { x: Int } union U = A");
});

test("a hidden required input takes along its field or input type, and an empty type is hidden", () => {
  const supergraph = graph(
    `schema { query: Query mutation: Mutation } type Query { a(x: Int!): Int b(x: Int! = 1): Int c(in: In!): Int }
     input In { e: E! y: Int } enum E { ONLY } type Mutation { set(e: E!): Int }`,
    ["Query.a(x:)", "Query.b(x:)", "E.ONLY"],
  );
  expectSchema(supergraph, "type Query { b: Int }");
});

test("a field that a type hides cannot be read through its interface", () => {
  const sdl = `type Query { i: I } interface I { x: Int y: Int } type A implements I { x: Int y: Int }`;
  expectSchema(graph(sdl, ["A.y"]), "type Query { i: I } interface I { x: Int } type A implements I { x: Int }");
  expectSchema(graph(sdl, ["A.x", "A.y"]), "type Query { i: I } interface I { x: Int y: Int }");
});

test("defaults and applied directives that name hidden things are dropped, and the others stay", () => {
  const supergraph = graph(
    `directive @d(e: E) on FIELD_DEFINITION enum E { A B } input In { e: [E] x: Int }
     type Query { f(a: E = A, b: E = B, c: In = { e: [A, B] }, d: In = { x: 1 }): Int @d(e: B) g: Int @d(e: A) }`,
    ["E.B", "In.x"],
  );
  expectSchema(
    supergraph,
    `directive @d(e: E) on FIELD_DEFINITION enum E { A } input In { e: [E] }
     type Query { f(a: E = A, b: E, c: In, d: In): Int g: Int @d(e: A) }`,
  );
  expect(print(apiSchema(supergraph).getQueryType().getFields().f.args[0].astNode.defaultValue)).toBe("A");
});

test("descriptions and built-in directives survive", () => {
  const shown = `schema { query: Root } "Day." scalar Day @specifiedBy(url: "urn:day") input By @oneOf { a: Day b: Int }
    type Root { "Old." f(by: By): Int @deprecated(reason: "Gone.") }`;
  expectSchema(graph(`${shown} type Secret { x: Int }`, ["Secret"]), shown);
});

test("a profile that sees no root field fails validation", () => {
  const schema = apiSchema(graph("type Query { a: Int }", [], { Query: ["staff"] }));
  expect(validate(schema, parse("{ a }"))[0].message).toBe('Cannot query field "a" on type "Query".');
});
