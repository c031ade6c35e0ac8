/** What docs/reference/diagnostics.md does not already show: the rules' edges, merging, and the model that results. */
import { describe, expect, test } from "vitest";
import { printFieldSet } from "../../../../src/supergraph/field-set.ts";
import { apiOf, composed, supergraphOf } from "../../../support/compose.ts";

const NAMES = ["garden", "shop", "depot"];
const composite = (...sdls) =>
  Object.fromEntries(sdls.map((sdl, index) => [NAMES[index], { sdl, dialect: "composite" }]));
const diagnose = (...sdls) => composed(composite(...sdls)).diagnostics;
const codes = (...sdls) => diagnose(...sdls).map(({ code }) => code);
const api = (...sdls) => apiOf(composite(...sdls));
const typeAt = (location, type, ...sdls) =>
  supergraphOf(composite(...sdls))
    .locations.get(location)
    .types.get(type);
const ROOT = "type Query { open: Boolean }";

describe("a location alone", () => {
  test.each([
    [
      "a key that uses an external field through an interface",
      `interface Item @key(fields: "id") { id: ID! } type Pot implements Item { id: ID! @external }`,
    ],
    [
      "a leaf below an external field",
      `type Bed { pot: Pot @provides(fields: "id rim { cm }") } type Pot { id: ID! @external rim: Rim @external } type Rim @shareable { cm: Int }`,
    ],
    [
      "a provision on an interface whose object is external",
      `type Bed { item: Item @provides(fields: "id") } interface Item { id: ID! } type Pot implements Item { id: ID! @external }`,
    ],
    ["a key with __typename and outer braces", `type Pot @key(fields: "{ __typename id }") { id: ID! }`],
    [
      "a declaration with more arguments",
      `directive @key(fields: FieldSelectionSet!, since: Int) repeatable on OBJECT type Pot @key(fields: "id", since: 2) { id: ID! }`,
    ],
  ])("accepts %s", (_, sdl) => {
    expect(codes(sdl, `${ROOT} type Pot @shareable { id: ID! rim: Rim } type Rim @shareable { cm: Int }`)).toEqual([]);
  });

  test.each([
    [`type Pot @key(fields: "id") { id: ID! @internal size: Int }`, "KEY_INVALID_FIELDS"],
    [`type Pot @key(fields: "key: id") { id: ID! }`, "KEY_INVALID_FIELDS"],
    [`type Pot @key(fields: "...Id") { id: ID! }`, "KEY_INVALID_FIELDS"],
    [`type Pot @key(fields: "id { x }") { id: ID! }`, "KEY_INVALID_FIELDS"],
    [`type Pot @key(fields: "") { id: ID! }`, "KEY_INVALID_SYNTAX"],
    [`type Pot @key(fields: "${"a {".repeat(50_000)}") { id: ID! }`, "KEY_INVALID_SYNTAX"],
    [`type Pot @key(fields: "id(by: { z: 1 })") { id(by: By): ID! } input By { a: Int }`, "KEY_INVALID_ARGUMENTS"],
    [`type Pot @key(fields: "id(a: 1, a: 2)") { id(a: Int): ID! }`, "KEY_INVALID_ARGUMENTS"],
    [`type Pot @key(fields: "id(a: [$b])") { id(a: [Int]): ID! }`, "KEY_INVALID_ARGUMENTS"],
    [
      `type Bed { pot: Pot @provides(fields: "... on Bed { pot { id } }") } type Pot { id: ID }`,
      "PROVIDES_INVALID_FIELDS",
    ],
    [`type Bed { it: It @provides(fields: "__typename") } union It = Bed`, "PROVIDES_ON_NON_COMPOSITE_FIELD"],
    ["type Pot { id: ID @override(from: shop) }", "INVALID_GRAPHQL"],
    ["directive @skip(if: Boolean! @inaccessible) on FIELD", "DISALLOWED_INACCESSIBLE"],
    ["type __Schema { description: String @inaccessible }", "DISALLOWED_INACCESSIBLE"],
    ["type __Type { fields(includeDeprecated: Boolean @inaccessible): Int }", "DISALLOWED_INACCESSIBLE"],
    ["type FieldSelectionSet { text: String }", "TYPE_DEFINITION_INVALID"],
    ["directive @is(field: String!) on ARGUMENT_DEFINITION", "TYPE_DEFINITION_INVALID"],
    ["schema { mutation: Change } type Change { dig: Int }", "ROOT_MUTATION_USED"],
    [`directive @sown(at: Int @require(field: "row")) on FIELD`, "REQUIRE_INVALID_FIELDS"],
  ])("refuses case %#", (sdl, code) => {
    expect(codes(sdl, ROOT)).toEqual([code]);
  });

  test("all diagnostics of all locations come at once", () => {
    expect(
      codes(
        `type Query { pots: [Pot] @lookup } type Pot @key(fields: "no") { id: ID }`,
        "type Bed { row: Int @external }",
      ),
    ).toEqual(["KEY_INVALID_FIELDS", "LOOKUP_MUST_HAVE_ARGUMENTS", "LOOKUP_RETURNS_LIST", "EXTERNAL_UNUSED"]);
  });
});

describe("locations together", () => {
  test.each([
    [
      "defaults that mean the same",
      "input In { a: [Float] = 1 b: Box = { w: 1, h: 2 } } input Box { w: Int h: Int }",
      "input In { a: [Float] = [1.0] b: Box = { h: 2, w: 1 } } input Box { w: Int h: Int }",
    ],
    [
      "a hidden field's arguments of two types",
      "type Pot @shareable { id: ID cost(in: Int): Int @inaccessible }",
      "type Pot @shareable { cost(in: String): Int }",
    ],
    [
      "a hidden input type that lacks a required field",
      "input In @inaccessible { a: Int b: Int! }",
      "input In { a: Int }",
    ],
    ["a hidden argument that has a default", "type Pot { cost(tax: Int! = 7 @inaccessible): Int }", "scalar Day"],
    [
      "a nested key's fields, unmarked",
      `type Pot @key(fields: "rim { cm }") { rim: Rim } type Rim { cm: Int }`,
      "type Rim @shareable { cm: Int }",
    ],
    ["an internal type beside another kind", "type Pot @internal { id: ID }", "enum Pot { CLAY }"],
  ])("accept %s", (_, one, other) => {
    expect(codes(one, other, ROOT)).toEqual([]);
  });

  test.each([
    [`type Pot @key(fields: "id") { id: ID }`, "type Pot { id: ID }", ["INVALID_FIELD_SHARING"]],
    [
      "type Subscription { rain: Int }",
      "type Subscription { rain: Int }",
      ["INVALID_FIELD_SHARING", "INVALID_SHAREABLE_USAGE"],
    ],
    [
      "type Pot @shareable { cm: Int cost(cm: String): Int }",
      `type Pot @shareable { cost(cm: Int @require(field: "cm")): Int }`,
      ["FIELD_ARGUMENT_TYPES_NOT_MERGEABLE"],
    ],
    [
      "input In { day: Day } scalar Day",
      "input In { day: Day } enum Day { MON }",
      ["TYPE_KIND_MISMATCH", "INPUT_FIELD_TYPES_NOT_MERGEABLE"],
    ],
    ["input In { a: Int b: Int! = 1 @inaccessible }", "scalar Day", ["NON_NULL_INPUT_FIELD_IS_INACCESSIBLE"]],
    ["input In { a: Int b: Int! @inaccessible }", "input In { a: Int }", ["NON_NULL_INPUT_FIELD_IS_INACCESSIBLE"]],
    [
      "type Pot { cost(tax: Int!): Int @shareable }",
      "type Pot { cost(tax: Int @inaccessible): Int @shareable }",
      ["FIELD_WITH_MISSING_REQUIRED_ARGUMENT"],
    ],
  ])("refuse %s beside %s", (one, other, expected) => {
    expect(codes(one, other, ROOT)).toEqual(expected);
  });

  test("a misspelt @override is pointed out", () => {
    expect(diagnose(ROOT, `type Query { open: Boolean @override(from: "Garden") }`)[0].message).toContain(
      'names "Garden"',
    );
  });

  test("a default that names a hidden input field is lost, with a warning", () => {
    const sdl = "type Query { count(by: By = { cost: 1 }): Int } input By { name: String cost: Int @inaccessible }";
    expect(diagnose(sdl)).toMatchObject([{ code: "ENUM_TYPE_DEFAULT_VALUE_INACCESSIBLE", severity: "warning" }]);
    expect(api(sdl)).toContain("count(by: By): Int");
  });
});

describe("a map", () => {
  const types = `type Plant { n: Int pot: Pot pots: [Pot] home: Home } type Pot { n: Int } union Home = Pot
    input In { a: Int! b: Int } input One @oneOf { a: Int b: Int }`;
  const lookup = (type, map) => `type Query { find(by: ${type} @is(field: ${map})): Plant @lookup } ${types}`;

  // The caret in each map marks where the error is reported.
  test.each([
    ["Int", "pot.^size", "No location has the field Pot.size"],
    ["Int", "pots.^n", "runs through the list [Pot]"],
    ["[Int]", "pot^[n]", "Pot is none"],
    ["Int", "pots^[n]", "cannot fill Int"],
    ["[Int]", "^n", "Plant.n is Int, which cannot fill [Int]"],
    ["Int", "n.^m", "below Int, which has no fields"],
    ["Int", "^pot", "Plant.pot, which is no leaf"],
    ["Int", "home.^n", "as in <Member>.n"],
    ["Int", "home<^Plant>.n", "Home is never of the type Plant"],
    ["Int", "<^Int>.n", "union named Int"],
    ["Int", "n | ^n(by: 1)", "Plant.n has no argument by"],
    ["Int", "^{ n }", "cannot fill Int"],
    ["In", "^{ b: n }", "In.a is required"],
    ["In", "{ a: n, ^a: n }", "In.a is given twice"],
    ["In", "{ a: n, ^constructor: n }", "In has no field constructor"],
    ["One", "^{ a: n, b: n }", "One is @oneOf"],
  ])("for %s, %s is refused", (type, marked, message) => {
    const sdl = lookup(type, `"${marked.replace("^", "")}"`);
    const column = sdl.indexOf('"') + marked.indexOf("^") + 2;
    expect(diagnose(sdl)).toMatchObject([
      { code: "IS_INVALID_FIELDS", message: expect.stringContaining(message), sites: [{ line: 1, column }] },
    ]);
  });

  test("an error within a block string has its own line", () => {
    const [{ sites }] = diagnose(lookup("In", '"""\r\n    {\r\n      a: n\r\n      b: pot.m\r\n    }\r\n"""'));
    expect(sites).toMatchObject([{ line: 4, column: 14 }]);
  });

  test("alternatives that multiply without bound are refused", () => {
    const args = Array.from({ length: 40 }, (_, index) => `a${index}: Int @is(field: "n | pot.n")`);
    expect(diagnose(`type Query { find(${args}): Plant @lookup } ${types}`)).toMatchObject([
      { code: "IS_INVALID_FIELDS", message: expect.stringContaining("more than 256 keys") },
    ]);
  });

  test("a lookup of a scalar has no key", () => {
    expect(codes("type Query { name(id: ID!): String @lookup }")).toEqual(["IS_INVALID_FIELDS"]);
  });
});

describe("merging", () => {
  const requiring = `type Plant { fee(box: Box @require(field: "{ lid: { n } }")): Int } input Box { lid: Lid } input Lid { n: Int }`;
  const owner = `${ROOT} type Plant { n: Int }`;

  test("input types that only @require uses are left out, nested ones too", () => {
    expect(api(requiring, owner)).not.toContain("input");
  });

  test("an input type stays if any location has another use for it", () => {
    const schema = api(requiring, owner, "type Query { count(lid: Lid): Int } input Lid { n: Int }");
    expect(schema).toContain("input Lid { n: Int }");
    expect(schema).not.toContain("Box");
  });

  test("an internal member leaves its union", () => {
    expect(
      api("type Query { find: Find } union Find = Pot | Bin type Pot { n: Int } type Bin @internal { n: Int }"),
    ).toBe("type Query { find: Find } union Find = Pot type Pot { n: Int }");
  });

  test("a field takes the covering type, in either order", () => {
    const pot = "type Pot @shareable { n: Int }";
    const sdls = [
      `type Query { best: [Pot!]! @shareable } ${pot}`,
      `type Query { best: [Find]! @shareable } union Find = Pot ${pot}`,
    ];
    expect(api(...sdls)).toContain("best: [Find]!");
    expect(api(...sdls.toReversed())).toContain("best: [Find]!");
  });
});

describe("the model", () => {
  const keys = ({ resolvers }) => resolvers.map(({ path, key }) => `${path.join(".")} by ${printFieldSet(key)}`);

  test("each alternative is a resolver, on the types that meet its conditions", () => {
    const sdl = `type Query { all: All }
      type All { find(by: By! @is(field: "{ id } | { row: <Bed>.row }")): Home @lookup }
      input By @oneOf { id: ID row: Int }
      interface Home { id: ID }
      type Bed implements Home { id: ID row: Int }
      type Shelf implements Home { id: ID }`;
    expect(keys(typeAt("garden", "Bed", sdl))).toEqual(["all.find by id", "all.find by row"]);
    expect(keys(typeAt("garden", "Shelf", sdl))).toEqual(["all.find by id"]);
    expect(keys(typeAt("garden", "Home", sdl))).toEqual([]);
  });

  test("a lookup that needs no type also stands on its interface", () => {
    const sdl =
      "type Query { home(id: ID): Home @lookup } interface Home { id: ID } type Bed implements Home { id: ID }";
    expect(keys(typeAt("garden", "Home", sdl))).toEqual(["home by id"]);
  });

  test("a required argument is a requirement, and no argument", () => {
    const sdl = `${ROOT} type Plant { fee(days: Int = 2, cm: Int! @require(field: "pot.cm")): Int }`;
    const fee = typeAt("garden", "Plant", sdl, "type Plant { pot: Pot } type Pot { cm: Int }").fields.get("fee");
    expect([...fee.arguments]).toEqual([["days", "2"]]);
    expect(printFieldSet(fee.requires.fields)).toBe("pot{cm}");
    expect(fee.requires.into).toMatchObject([{ name: "cm", type: "Int!" }]);
  });

  test("a location loses an overridden field, but keeps its key", () => {
    const former = `${ROOT} type Plant @key(fields: "id") { id: ID cost: Int }`;
    const heir = `type Plant { id: ID @override(from: "garden") cost: Int @override(from: "garden") }`;
    expect([...typeAt("garden", "Plant", former, heir).fields.keys()]).toEqual(["id"]);
  });
});
