import { parseConstValue, print } from "graphql";
import { describe, expect, test } from "vitest";
import { printApiSchema } from "../../../src/supergraph/api-schema.ts";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { apiOf, codesOf, composed, supergraphOf } from "../../support/compose.ts";

const pair = (north, south) => ({
  north: `type Query { north: Int } ${north}`,
  south: `type Query { south: Int } ${south}`,
});
const merged = (north, south, options) =>
  apiOf(pair(north, south), options).replace("type Query { north: Int south: Int }", "").replace(/ +/g, " ").trim();
const TEAM = "directive @team(name: String, size: Int) on OBJECT";

test.each([
  [
    "an output is non-null where all are",
    "type T { a: [Int!]! b: Int! }",
    "type T { a: [Int]! b: Int }",
    "type T { a: [Int]! b: Int }",
  ],
  ["an input is non-null where any is", "input I { a: [Int!] }", "input I { a: [Int]! }", "input I { a: [Int!]! }"],
  [
    "only common arguments stay",
    "type T { a(x: Int, y: Int): Int }",
    "type T { a(y: Int, z: Int): Int }",
    "type T { a(y: Int): Int }",
  ],
  ["a returned enum has all values", "enum E { A B }", "enum E { B C }", "enum E { A B C }"],
  [
    "a passed enum has the common values",
    "enum E { A B } input I { e: E }",
    "enum E { B C }",
    "enum E { B } input I { e: E }",
  ],
  [
    "a union has all members",
    "union U = A type A { a: Int }",
    "union U = B type B { b: Int }",
    "union U = A | B type A { a: Int } type B { b: Int }",
  ],
  [
    "a scalar keeps its specification",
    "scalar Day",
    `scalar Day @specifiedBy(url: "u")`,
    `scalar Day @specifiedBy(url: "u")`,
  ],
  [
    "a directive has all places",
    "directive @d(a: Int, b: Int) on FIELD",
    "directive @d(a: Int!) repeatable on QUERY",
    "directive @d(a: Int!) repeatable on FIELD | QUERY",
  ],
  [
    "the first default and reason that are given",
    `input I { a: Int = 1 b: Int @deprecated(reason: "n") }`,
    `input I { a: Int = 2 b: Int = 3 @deprecated(reason: "s") }`,
    `input I { a: Int = 1 b: Int = 3 @deprecated(reason: "n") }`,
  ],
  [
    "what became required is no longer deprecated",
    "input I { a: Int @deprecated }",
    "input I { a: Int! }",
    "input I { a: Int! }",
  ],
  [
    "a type implements what its interface came to implement",
    "interface B { a: Int } type T implements B { a: Int }",
    "interface A { a: Int } interface B implements A { a: Int }",
    "interface B implements A { a: Int } type T implements B & A { a: Int } interface A { a: Int }",
  ],
  [
    "an applied directive has the first of each argument",
    `${TEAM} type T @team(name: "n") { a: Int }`,
    `${TEAM} type T @team(name: "s", size: 2) { a: Int }`,
    `${TEAM} type T @team(name: "n", size: 2) { a: Int }`,
  ],
  [
    "a repeatable one keeps each distinct use",
    "directive @t(n: Int) repeatable on OBJECT type T @t(n: 1) @t(n: 2) { a: Int }",
    "directive @t(n: Int) on OBJECT type T @t(n: 2) { a: Int }",
    "directive @t(n: Int) repeatable on OBJECT type T @t(n: 1) @t(n: 2) { a: Int }",
  ],
  [
    "and loses an argument that its definition lost",
    `${TEAM} type T @team(name: "n", size: 2) { a: Int }`,
    "directive @team(size: Int) on OBJECT",
    "directive @team(size: Int) on OBJECT type T @team(size: 2) { a: Int }",
  ],
])("%s", (_, north, south, expected) => {
  expect(merged(north, south)).toBe(expected);
});

test.each([
  ["TYPE_KIND_MISMATCH", "scalar T", "enum T { A }"],
  ["OUTPUT_FIELD_TYPES_NOT_MERGEABLE", "type T { a: Int }", "type T { a: [Int] }"],
  ["OUTPUT_FIELD_TYPES_NOT_MERGEABLE", "type T { a: T }", "type T { a: U } union U = T"],
  ["FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", "directive @d(a: Int) on FIELD", "directive @d(a: ID) on FIELD"],
  ["INPUT_FIELD_TYPES_NOT_MERGEABLE", "input I { a: Int }", "input I { a: ID }"],
  ["FIELD_WITH_MISSING_REQUIRED_ARGUMENT", "type T { a: Int }", "type T { a(b: Int!): Int }"],
  ["INPUT_WITH_MISSING_REQUIRED_FIELDS", "input I { a: Int b: Int! }", "input I { a: Int }"],
  ["EMPTY_MERGED_ENUM_TYPE", "enum E { A } directive @d(e: E) on FIELD", "enum E { B }"],
  ["EMPTY_MERGED_INPUT_OBJECT_TYPE", "input I { a: Int }", "input I { b: Int }"],
  [
    "INTERFACE_FIELD_NO_IMPLEMENTATION",
    "interface F { a: Int } type T implements F { a: Int }",
    "interface F { b: Int }",
  ],
  ["INTERFACE_FIELD_TYPE_MISMATCH", "interface F { a: Int! } type T implements F { a: Int! }", "type T { a: Int }"],
  [
    "INTERFACE_FIELD_TYPE_MISMATCH",
    "interface F { a(b: Int): Int } type T implements F { a(b: Int): Int }",
    "type T { a: Int }",
  ],
  ["INVALID_GRAPHQL", "input I @oneOf { a: Int }", "input I { a: Int! }"],
  ["INVALID_GRAPHQL", "input I { j: J! } input J { i: I }", "input I { j: J } input J { i: I! }"],
])("%s: %s against %s", (code, north, south) => {
  const diagnostics = composed(pair(north, south)).diagnostics.filter(({ severity }) => severity === "error");
  expect(diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
  expect(new Set(diagnostics[0].sites.map(({ file }) => file))).toEqual(new Set(["north.graphql", "south.graphql"]));
});

test("a graph needs a query", () => {
  expect(codesOf({ north: "type Mutation { a: Int }" })).toEqual(["NO_QUERIES"]);
});

describe("a value that the merged schema no longer admits is dropped, with a warning", () => {
  test.each([
    ["an enum value", "enum E { A B } input I { e: [E] = [A] }", "enum E { B }", "input I { e: [E] }"],
    [
      "an input field",
      "input I { a: Int b: Int } input J { i: I = { b: 1 } }",
      "input I { a: Int }",
      "input J { i: I }",
    ],
    [
      "a field that became required",
      "input I { a: Int } input J { i: I = {} }",
      "input I { a: Int! }",
      "input J { i: I }",
    ],
    ["null", "input I { a: Int = null }", "input I { a: Int! }", "input I { a: Int! }"],
    [
      "the next default stands in",
      "enum E { A B } input I { e: E = A }",
      "enum E { B } input I { e: E = B }",
      "input I { e: E = B }",
    ],
  ])("%s", (_, north, south, expected) => {
    expect(merged(north, south)).toContain(expected);
    expect(codesOf(pair(north, south))).toEqual(["DEFAULT_VALUE_DROPPED"]);
  });

  test("the use of a directive", () => {
    const [north, south] = ["directive @d(a: Int) on OBJECT type T @d { a: Int }", "directive @d(a: Int!) on OBJECT"];
    expect(merged(north, south)).toContain("type T { a: Int }");
    expect(codesOf(pair(north, south))).toEqual(["APPLIED_DIRECTIVE_DROPPED"]);
  });

  test("and the location's own default is still known", () => {
    const supergraph = supergraphOf({ north: "enum E { A B } type Query { a(e: E = A): Int }", south: "enum E { B }" });
    expect(supergraph.locations.get("north").types.get("Query").fields.get("a").arguments.get("e")).toBe("A");
  });
});

describe("options", () => {
  test.each([
    ["first", "North."],
    ["last", "South."],
    ["join", "North.\n\nSouth."],
  ])("descriptions: %s", (descriptions, expected) => {
    const locations = {
      ...pair(`"North." scalar S`, `"South." scalar S`),
      again: `"South." scalar S`,
      bare: "scalar S",
    };
    expect(supergraphOf(locations, { descriptions }).schema.getType("S").description).toBe(expected);
  });

  test("value mergers get the values by location, and the coordinate", () => {
    const side = (n) =>
      `${TEAM} type T @team(size: ${n}) { "d${n}" a(b: Int = ${n}): Int @deprecated(reason: "r${n}") }`;
    const told = (values, { coordinate }) => `${coordinate} ${[...values].join(" ")}`;
    const sum = (values) =>
      parseConstValue(String([...values.values()].reduce((total, value) => total + Number(print(value)), 0)));
    const directiveArgument = (values, about) =>
      `${Object.values(about)}` === "T,team,size" ? sum(values) : undefined;
    expect(
      merged(side(1), side(2), {
        mergers: { description: told, deprecation: told, defaultValue: sum, directiveArgument },
      }),
    ).toBe(
      `${TEAM} type T @team(size: 3) { """T.a north,d1 south,d2""" a(b: Int = 3): Int @deprecated(reason: "T.a north,r1 south,r2") }`,
    );
  });

  test("a merger's default must fit its type too", () => {
    const mergers = { defaultValue: () => parseConstValue(`"many"`) };
    expect(codesOf(pair("input I { a: Int = 1 }", ""), { mergers })).toEqual(["DEFAULT_VALUE_DROPPED"]);
  });

  const shared = {
    a: "type Query { x: Int y: Int z: Int own: Int }",
    b: "type Query { x: Int y: Int z: Int }",
    c: "type Query { w: Int }",
  };

  test("a shared root field goes to its entrypoint, else where a merger says, else to the last", () => {
    const rootField = (locations, { coordinate }) => (coordinate === "Query.z" ? undefined : locations[0]);
    const { entrypoints } = supergraphOf(shared, { entrypoints: { "Query.x": "b" }, mergers: { rootField } });
    expect(Object.fromEntries(entrypoints)).toEqual({ "Query.x": "b", "Query.y": "a", "Query.z": "b" });
  });

  test.each([
    { entrypoints: { "Query.x": "c" } },
    { entrypoints: { "Query.own": "nobody" } },
    { entrypoints: { x: "a" } },
    { mergers: { rootField: () => "c" } },
  ])("%j is ENTRYPOINT_INVALID", (options) => {
    expect(new Set(codesOf(shared, options))).toEqual(new Set(["ENTRYPOINT_INVALID"]));
  });
});

describe("visibility", () => {
  test("an element is in the profiles that every file of every location names", () => {
    const field = (directive, profiles) => `type Query { a: Int cost: Int @${directive}(profiles: ${profiles}) }`;
    const declared = "directive @visibility(profiles: [String!]!) on FIELD_DEFINITION";
    const locations = {
      north: {
        files: {
          one: `${declared} ${field("visibility", '["a", "b", "c"]')}`,
          two: field("visibility", '["b", "c", "d"]'),
        },
      },
      south: { sdl: field("shown", '"b"'), directiveNames: { visibility: "shown" } },
      west: "type Query { cost: Int }",
    };
    expect([...supergraphOf(locations).profiles]).toEqual([["Query.cost", ["b"]]]);
    expect(apiOf(locations, {}, "b")).toBe("type Query { a: Int cost: Int }");
    expect(apiOf(locations, {}, "c")).toBe("type Query { a: Int }");
  });

  test.each(["stitch", "federation", "composite", "bramble"])("is read in %s", (dialect) => {
    expect(apiOf({ north: { dialect, sdl: "type Query { a: Int b: Int @visibility(profiles: []) }" } })).toBe(
      "type Query { a: Int }",
    );
  });

  test("profiles that are no strings are refused, and do not leave the element open", () => {
    expect(codesOf({ north: "type Query { a: Int @visibility(profiles: [staff]) }" })).toEqual(["INVALID_GRAPHQL"]);
  });
});

describe("mixing", () => {
  const composite = (sdl) => ({ sdl, dialect: "composite" });

  test("a dialect's rule compares only the locations that speak it", () => {
    const [a, b] = ["enum E { A } type Query { a: E }", "enum E { B } type Query { b: E }"];
    expect(codesOf({ a: composite(a), b: composite(b) })).toContain("ENUM_VALUES_MISMATCH");
    expect(apiOf({ a: composite(a), b })).toContain("enum E { A B }");
  });

  test("composite locations merge to a supertype, which the others must then have", () => {
    const sdl = (type, mark = "") =>
      `type Ewe ${mark} { a: Int } union Sheep = Ewe type Query { lead: ${type} ${mark} }`;
    const both = { a: composite(sdl("Ewe", "@shareable")), b: composite(sdl("Sheep", "@shareable")) };
    expect(apiOf({ ...both, c: sdl("Sheep") })).toContain("lead: Sheep");
    expect(codesOf({ ...both, c: sdl("Ewe") })).toEqual(["OUTPUT_FIELD_TYPES_NOT_MERGEABLE"]);
  });
});

test("the schema's own description and directives merge like any other, and are in the supergraph's file", () => {
  const owner = "directive @owner(team: String) on SCHEMA";
  const supergraph = supergraphOf({
    plain: "type Query { a: Int }",
    first: `${owner} "Boats" schema @owner(team: "quay") { query: Root } type Root { b: Int }`,
    second: `${owner} "Berths" schema @owner(team: "yard") { query: Query } type Query { c: Int }`,
  });
  expect(printApiSchema(loadSupergraph(printSupergraph(supergraph)))).toContain(
    `"""Boats"""\nschema @owner(team: "quay") {`,
  );
});
