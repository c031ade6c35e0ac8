import { describe, expect, test } from "vitest";
import { v2 } from "../../support/apollo.ts";
import { apiOf, codesOf, supergraphOf } from "../../support/compose.ts";

const QUERY = "type Query { keeper: Keeper }";
const CLEAN = `type Keeper { name: String } ${QUERY}`;
const marking = (declaration, use) => `directive ${declaration} type Keeper { name: String ${use} } ${QUERY}`;

describe.each(["stitch", "federation", "composite", "bramble", undefined])("in the dialect %s", (dialect) => {
  test.each([
    ["@relation(name: String, direction: String) on FIELD_DEFINITION", '@relation(name: "FEEDS")'],
    ["@relation(field: String!, table: String) on FIELD_DEFINITION", '@relation(field: "a", table: "b")'],
    ["@visibility(level: Int!) on FIELD_DEFINITION", "@visibility(level: 2)"],
    ["@stitch(schema: String!) on FIELD_DEFINITION", '@stitch(schema: "zoo")'],
    ["@namespace on FIELD_DEFINITION", "@namespace"],
    ["@boundary(max: Int) on FIELD_DEFINITION", "@boundary(max: 3)"],
  ])("a service's own %s is left out, and its field stays", (declaration, use) => {
    expect(apiOf({ zoo: { sdl: marking(declaration, use), dialect } })).toBe(CLEAN);
  });
});

test("an overlay still hides a field of a service that has a @visibility of its own", () => {
  const sdl = `directive @visibility(level: Int) on FIELD_DEFINITION
    type Query { open: Int @visibility(level: 1) closed: Int @visibility(level: 9) }`;
  const zoo = {
    files: { "zoo.graphql": sdl, "overlay.graphql": "type Query { closed: Int @visibility(profiles: []) }" },
  };
  expect(apiOf({ zoo })).toBe("type Query { open: Int }");
  expect(codesOf({ zoo })).toEqual(["SECURITY_DIRECTIVE_NOT_ENFORCED"]);
});

test("a declaration that only adds an argument is still serger's", () => {
  const zoo = `directive @visibility(profiles: [String!]!, note: String) on FIELD_DEFINITION
    type Query { open: Int closed: Int @visibility(profiles: []) }`;
  expect(apiOf({ zoo })).toBe("type Query { open: Int }");
});

test.each([
  ["@lookup(table: String!) on FIELD_DEFINITION", '@lookup(table: "staff")'],
  ["@require(role: String) on FIELD_DEFINITION", '@require(role: "vet")'],
  ["@tag(label: String) on FIELD_DEFINITION", '@tag(label: "new")'],
])("a plain service's own %s is no sign of a dialect", (declaration, use) => {
  const zoo = marking(declaration, use);
  expect(apiOf({ zoo })).toContain(use);
  expect(apiOf({ zoo, gate: v2("type Query { fee: Int }") })).toBe(
    "type Keeper { name: String } type Query { keeper: Keeper fee: Int }",
  );
});

describe("a declared @internal", () => {
  const zoo = "directive @internal on FIELD_DEFINITION type Query { open: Int note: Int @internal }";
  const lookups = "type Query { pen(id: ID!): Pen @lookup } type Pen { id: ID! }";

  test.each([
    ["alone", { zoo }],
    ["in a service that answered _service", { zoo: { sdl: zoo, askedBy: "_service" }, lookups }],
    ["in a graph of Federation's", { zoo: `${zoo} type Pen @key(fields: "id") { id: ID! }` }],
  ])("hides nothing %s, and that is said", (_, locations) => {
    expect(apiOf(locations)).toContain("note: Int");
    expect(codesOf(locations)).toEqual(["SECURITY_DIRECTIVE_NOT_ENFORCED"]);
  });

  test("is that of Composite Schemas beside a composite location, and that is said", () => {
    expect(apiOf({ zoo, lookups })).not.toContain("note");
    expect(codesOf({ zoo, lookups })).toEqual(["DIALECT_ASSUMED"]);
  });

  test("is that of Composite Schemas where @lookup is declared too", () => {
    expect(apiOf({ zoo: `directive @lookup on FIELD_DEFINITION ${zoo}` })).toBe("type Query { open: Int }");
  });
});

test.each(["stitch", "federation"])(
  "a %s service's own @stream and @defer are neither offered nor forwarded",
  (dialect) => {
    const sdl =
      "directive @stream(initialCount: Int) on FIELD directive @defer on INLINE_FRAGMENT type Query { pens: [Int] }";
    expect(apiOf({ zoo: { sdl, dialect } })).toBe("type Query { pens: [Int] }");
    expect(supergraphOf({ zoo: { sdl, dialect } }).locations.get("zoo").directives.size).toBe(0);
  },
);

test("a Bramble service's directives reach clients only where an operation can use them", () => {
  const zoo = `directive @audit on FIELD_DEFINITION directive @upper on FIELD | OBJECT type Query { name: String @audit }`;
  expect(apiOf({ zoo: { sdl: zoo, dialect: "bramble" } })).toBe(
    "directive @upper on FIELD type Query { name: String }",
  );
});
