import { describe, expect, test } from "vitest";
import { readSources } from "../../../src/compose/compose.ts";
import { USUAL_ROOTS } from "../../../src/compose/read/roots.ts";
import { printSupergraph } from "../../../src/supergraph/file/index.ts";
import { apiOf, codesOf, composed, inputsOf, supergraphOf } from "../../support/compose.ts";

describe("modular schemas", () => {
  test("files define, extend and repeat each other's types in any order", () => {
    const files = {
      "a.graphql": `extend type Loom { width: Int } extend enum Yarn { SILK } type Query { loom(no: Int, at: ID): Loom }`,
      "b.graphql": `"Weaves." type Loom { yarn: Yarn } type Query { "By number." loom(at: ID, no: Int @deprecated): Loom }`,
      "c.graphql": `# nothing yet\n`,
    };
    expect(apiOf({ mill: { files } })).toBe(
      `"""Weaves.""" type Loom { width: Int yarn: Yarn } enum Yarn { SILK } type Query { """By number.""" loom(no: Int @deprecated, at: ID): Loom }`,
    );
  });

  test("a site is where the element was written, below its description", () => {
    const files = {
      "a.graphql": `\ufefftype Query {\r\n  """\r\n  Many.\r\n  """\r\n  looms: Int\r\n}`,
      "b.graphql": "\ntype Query { looms(n: Int): Int }",
    };
    expect(composed({ mill: { files } }).diagnostics).toEqual([
      {
        code: "INVALID_GRAPHQL",
        severity: "error",
        message:
          'Two files give Query.looms differently, as "looms: Int" and as "looms(n: Int): Int". Make them the same, or remove one.',
        coordinate: "Query.looms",
        sites: [
          { location: "mill", file: "a.graphql", line: 5, column: 3 },
          { location: "mill", file: "b.graphql", line: 2, column: 14 },
        ],
      },
    ]);
  });

  test.each([
    ["a syntax error", "type Query { a: }"],
    ["an operation", "type Query { a: Int } { a }"],
    ["a type defined twice in one file", "type Query { a: Int } type Query { b: Int }"],
    ["a field given twice in one file", "type Query { a: Int } extend type Query { a: Int }"],
    ["one name of two kinds", "type Query { a: Int } enum A { B } extend type A { b: Int }"],
    ["an unknown type", "type Query { a: Loom }"],
    ["an unknown directive", "type Query { a: Int @fast }"],
    ["an output type as an argument", "type Query { a(b: Query = 1): Int }"],
    ["an output type as an input field with a default", "type Query { a(b: B = { c: 1 }): Int } input B { c: Query }"],
    ["a default of the wrong type", 'type Query { a(b: Int = "one"): Int }'],
    ["a number as a deprecation's reason", "type Query { a: Int @deprecated(reason: 1) }"],
    ["a default that holds itself", "type Query { a(b: B): Int } input B { b: B = {} }"],
    ["one type as two roots", "schema { query: A mutation: A } type A { a: Int }"],
    ["a root that is no object", "enum Query { A }"],
    ["a union of scalars", "type Query { a: U } union U = Int"],
    ["an object that implements an object", "type Query implements B { a: Int } type B { a: Int }"],
    ["endless nesting", `type Query { a: ${"[".repeat(50_000)}Int }`],
  ])("%s is INVALID_GRAPHQL", (_, sdl) => {
    expect(new Set(codesOf({ mill: sdl }))).toEqual(new Set(["INVALID_GRAPHQL"]));
  });

  test("the diagnostics of all locations come together, and hold back the later phases", () => {
    const { diagnostics } = composed({
      a: "type Query {",
      b: "type Query { x: Y }",
      c: "type Query { z: Int }",
      d: "type Query { z: ID }",
    });
    expect(diagnostics.map(({ code, sites }) => `${code} ${sites[0].location}`)).toEqual([
      "INVALID_GRAPHQL a",
      "INVALID_GRAPHQL b",
    ]);
  });
});

describe("detection", () => {
  const dialectsOf = (locations) =>
    readSources(inputsOf(locations), USUAL_ROOTS, []).map(({ dialect }) => dialect.name);
  const KEYED = `type Loom @key(fields: "id") { id: ID! } type Query { loom(id: ID!): Loom }`;
  const PLAIN = "type Loom { id: ID! } type Query { loom(id: ID!): Loom }";
  const marked = (directive) => PLAIN.replace(": Loom", `$& ${directive}`);

  test.each([
    ["federation", `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3") ${PLAIN}`],
    ["stitch", marked(`@stitch(key: "id")`)],
    ["stitch", { sdl: marked(`@join(key: "id")`), directiveNames: { stitch: "join" }, defaultDialect: "bramble" }],
    ["stitch", { sdl: KEYED, askedBy: "_service", stitch: [{ field: "loom", key: "id" }] }],
    ["bramble", marked("@boundary")],
    ["bramble", "type Service { name: String! version: String! schema: String! } type Query { service: Service! }"],
    ["bramble", { sdl: PLAIN, askedBy: "service" }],
    ["stitch", "type Service { name: String! } type Query { service: Service! }"],
    ["composite", marked("@lookup")],
    ["federation", { sdl: PLAIN, askedBy: "_service", defaultDialect: "composite" }],
    ["federation", KEYED],
    ["composite", { sdl: KEYED, defaultDialect: "composite" }],
    ["bramble", { sdl: PLAIN, defaultDialect: "bramble" }],
    ["composite", { sdl: PLAIN, dialect: "composite", askedBy: "_service" }],
  ])("%s: %j", (dialect, location) => {
    expect(dialectsOf({ location })).toEqual([dialect]);
  });

  test.each(["stitch", "federation", "composite", "bramble"])(
    "%s keeps the marks of stitch and Bramble from clients",
    (dialect) => {
      const sdl = `directive @namespace on OBJECT type Loom @boundary { id: ID! } type Query { loom(id: ID!): Loom @stitch(key: "id") }`;
      expect(apiOf({ mill: { sdl, dialect } })).toBe("type Loom { id: ID! } type Query { loom(id: ID!): Loom }");
    },
  );

  test("@key beside a composite location is composite, with a warning", () => {
    const locations = { a: KEYED.replace("loom(", "other("), b: KEYED.replace(": Loom", "$& @lookup") };
    expect(dialectsOf(locations)).toEqual(["composite", "composite"]);
    expect(codesOf(locations)).toEqual(["DIALECT_ASSUMED"]);
  });
});

describe("roots", () => {
  const locations = {
    mill: "schema { query: Read mutation: Write } type Read { looms: Int } type Write { weave: Read }",
    shop: "type Query { bolts: Int }",
  };

  test("take the supergraph's names, and each location keeps its own", () => {
    const options = { rootTypes: { query: "Ask" } };
    expect(apiOf(locations, options)).toBe(
      "schema { query: Ask mutation: Mutation } type Ask { looms: Int bolts: Int } type Mutation { weave: Ask }",
    );
    const mill = supergraphOf(locations, options).locations.get("mill");
    expect(mill.types.get("Ask").name).toBe("Read");
    expect(mill.types.get("Mutation").fields.get("weave").type).toBe("Ask");
  });

  test("an ordinary type named like a root is refused until the root has another name", () => {
    const billing = "schema { query: Query } type Query { plan: Subscription } type Subscription { months: Int }";
    expect(codesOf({ billing })).toEqual(["ROOT_SUBSCRIPTION_USED"]);
    expect(apiOf({ billing }, { rootTypes: { subscription: "Events" } })).toContain("schema { query: Query }");
  });

  test.each([
    [{ query: "Mutation" }, "ROOT_MUTATION_USED"],
    [{ query: "String" }, "ROOT_QUERY_USED"],
    [{ subscription: "__Type" }, "ROOT_SUBSCRIPTION_USED"],
  ])("%j is refused", (rootTypes, code) => {
    expect(codesOf(locations, { rootTypes })).toEqual([code]);
  });

  test("equal inputs compose to the same bytes", () => {
    expect(printSupergraph(supergraphOf(locations))).toBe(printSupergraph(supergraphOf(structuredClone(locations))));
  });
});
