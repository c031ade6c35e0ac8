/** Composite Schemas as Hot Chocolate and Grafbase write them. */
import { describe, expect, test } from "vitest";
import { codesOf, supergraphOf } from "../../../support/compose.ts";
import { graphOf, planOf } from "../../../support/graph.ts";

describe("a key that is inferred from a lookup", () => {
  const both = (sdl) => Object.fromEntries(["a", "b"].map((name) => [name, sdl.replaceAll("NAME", name)]));

  test.each([
    ["by name", "type Query { NAME(id: ID!): Hut @lookup } type Hut { id: ID! }"],
    [
      "by a path",
      'type Query { NAME(n: Int! @is(field: "site.n")): Hut @lookup } type Hut { site: Site } type Site { n: Int }',
    ],
    ["of a list, which no @key may be", "type Query { NAME(path: [Int]): Hut @lookup } type Hut { path: [Int] }"],
    [
      "of each alternative",
      `type Query { NAME(by: By! @is(field: "{ id } | { code }")): Hut @lookup } input By @oneOf { id: ID code: Int }
      type Hut { id: ID code: Int }`,
    ],
    [
      "of each type of an interface",
      "type Query { NAME(id: ID!): Node @lookup } interface Node { id: ID! } type Hut implements Node { id: ID! }",
    ],
  ])("%s makes its fields shareable, and raises nothing", (_, sdl) => {
    expect(codesOf(both(sdl))).toEqual([]);
  });

  test("makes no other field shareable, and none in another location", () => {
    expect(codesOf(both("type Query { NAME(id: ID!): Hut @lookup } type Hut { id: ID! beds: Int }"))).toEqual([
      "INVALID_FIELD_SHARING",
    ]);
    const a = "type Query { a(id: ID!): Hut @lookup } type Hut { id: ID! }";
    const b = { sdl: "type Query { b: Hut } type Hut { id: ID! }", dialect: "composite" };
    expect(codesOf({ a, b })).toEqual(["INVALID_FIELD_SHARING"]);
  });

  test("leaves a wrong lookup with its own error alone", () => {
    expect(codesOf({ a: "type Query { a(nr: ID!): Hut @lookup } type Hut { id: ID! }" })).toEqual([
      "IS_INVALID_FIELDS",
    ]);
  });

  test("is a use of an external field, and is not lost by @override", () => {
    const a = "type Query { a(id: ID!): Hut @lookup } type Hut { id: ID! beds: Int }";
    const taking = (directive) => `type Query { b(id: ID!): Hut @lookup } type Hut { id: ID! ${directive} }`;
    expect(codesOf({ a, b: taking("@external") })).not.toContain("EXTERNAL_UNUSED");
    const { locations } = supergraphOf({ a, b: taking('@override(from: "a")') });
    expect(locations.get("a").types.get("Hut").fields.has("id")).toBe(true);
  });
});

describe("with Grafbase's link", () => {
  const link = (imports = '"@lookup", "@key", "@is"') =>
    `extend schema @link(url: "https://specs.grafbase.com/composite-schemas/v1", import: [${imports}])`;
  const KEYS = "id: ID! code: ID! row: Int! name: String!";
  const trail = `type Query { huts: [Hut] } type Hut @shareable { ${KEYS} }`;
  const lodging = (lookup, keys = ["id"], inputs = "") =>
    `${link()} type Query { ${lookup} @lookup } ${inputs}
    type Hut ${keys.map((key) => `@key(fields: "${key}")`).join(" ")} @shareable { ${KEYS} beds: Int }`;
  const withTrail = (sdl) => ({ trail: `${link()} ${trail}`, lodging: sdl });
  const HUTS = [1, 2].map((row) => ({ id: `h${row}`, code: `c${row}`, row, name: `n${row}` }));

  test.each([
    ['find(id: ID!, locale: String = "en", name: String): Hut', ["id"], "", "find(id: $.id)"],
    ['find(nr: ID! @is(field: "id"), name: String): Hut', ["id"], "", "find(nr: $.id)"],
    ["find(hutId: ID!): Hut", ["id"], "", "find(hutId: $.id)"],
    ["find(code: ID!): Hut", ["id"], "", "find(code: $.code)"],
    ["find(id: ID!, locale: String): Hut", [], "", "find(id: $.id)"],
    [
      "find(by: By!): Hut",
      ["id row"],
      "input By { nr: Int! id: ID! more: Boolean }",
      "find(by: {id: $.id, nr: $.row})",
    ],
  ])("%s with the keys %j is called with just its key", (lookup, keys, inputs, call) => {
    expect(planOf(withTrail(lodging(lookup, keys, inputs)), "{ huts { beds } }")).toContain(call);
  });

  test.each([
    ["find(ids: [ID!]!): [Hut]!", ["id"], "", { ids: ["h1", "h2"] }],
    ['find(a: [ID!] @is(field: "[id]"), b: [ID!]): [Hut]', ["id"], "", { a: ["h1", "h2"] }],
    ["find(id: [ID!]!, row: [Int!]!): [Hut]", ["id row"], "", { id: ["h1", "h2"], row: [1, 2] }],
    [
      "find(keys: [Key!]!): [Hut]",
      ["id row"],
      "input Key { id: ID! row: Int! }",
      {
        keys: [
          { id: "h1", row: 1 },
          { id: "h2", row: 2 },
        ],
      },
    ],
    [
      "find(by: By!): [Hut]",
      ["row", "name"],
      "input By @oneOf { rows: [Int!] names: [String!] }",
      { by: { rows: [1, 2] } },
    ],
    [
      'find(by: By! @is(field: "{ in: { ids: [id] rows: [row] } }"), names: [String] @is(field: "[name]")): [Hut]',
      ["id"],
      "input By { in: Lists } input Lists { ids: [ID] rows: [Int] }",
      { by: { in: { ids: ["h1", "h2"], rows: [1, 2] } }, names: ["n1", "n2"] },
    ],
  ])("%s finds many in one call", async (lookup, keys, inputs, wanted) => {
    const calls = [];
    const find = (args) => calls.push(args) && [{ beds: 10 }, null];
    const { ask } = graphOf({
      trail: { sdl: `${link()} ${trail}`, root: { huts: HUTS } },
      lodging: { sdl: lodging(lookup, keys, inputs), root: { find } },
    });
    expect(await ask("{ huts { beds } }")).toEqual({ data: { huts: [{ beds: 10 }, { beds: null }] } });
    expect(calls).toEqual([wanted]);
  });

  test.each([
    ["find(nr: ID!): Hut", ["id", "code"], "IS_INVALID_FIELDS"],
    ["find(a: [ID!], b: [ID!]): [Hut]", ["id"], "IS_INVALID_FIELDS"],
    ["find(ids: [ID!]!, fresh: Boolean!): [Hut]", ["id"], "IS_INVALID_FIELDS"],
    ["find(id: ID!): [Hut]", ["id"], "IS_INVALID_FIELDS"],
    ['find(ids: [ID!]! @is(field: "[id]")): Hut', ["id"], "IS_INVALID_FIELDS"],
    ["find(ids: [[ID]]): [[Hut]]", ["id"], "LOOKUP_RETURNS_LIST"],
  ])("%s with the keys %j is refused", (lookup, keys, code) => {
    expect(new Set(codesOf(withTrail(lodging(lookup, keys))))).toEqual(new Set([code]));
  });

  test("directives may be renamed, and come from Federation's link", () => {
    const sdl = `${link('{ name: "@lookup", as: "@finder" }')}
      @link(url: "https://specs.apollo.dev/federation/v2.3", import: [{ name: "@key", as: "@id" }])
      type Query { find(ids: [ID!]!): [Hut] @finder } type Hut @id(fields: "id") @shareable { ${KEYS} beds: Int }`;
    expect(planOf(withTrail(sdl), "{ huts { beds } }")).toContain("find(ids: $.id)");
  });

  test("@derive is refused by name", () => {
    expect(codesOf({ a: `${link('"@derive"')} type Query { hut: Int @derive }` })).toEqual(["UNSUPPORTED_FEATURE"]);
  });

  test("a schema without it is held to the specification", () => {
    const plain = (lookup) => ({ lodging: lodging(lookup).replace(link(), "") });
    expect(codesOf(plain("find(ids: [ID!]!): [Hut]"))).toEqual(["LOOKUP_RETURNS_LIST"]);
    expect(codesOf(plain("find(id: ID!, locale: String): Hut"))).toEqual(["IS_INVALID_FIELDS"]);
  });
});
