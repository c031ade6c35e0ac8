import { buildSubgraphSchema, printSubgraphSchema } from "@apollo/subgraph";
import { parse, print } from "graphql";
import { describe, expect, test } from "vitest";
import { printFieldSet } from "../../../../src/supergraph/field-set.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { composeWithApollo, v2 } from "../../../support/apollo.ts";
import { apiOf, supergraphOf } from "../../../support/compose.ts";

const federated = (schemas) =>
  Object.fromEntries(Object.entries(schemas).map(([name, sdl]) => [name, { sdl, dialect: "federation" }]));
const api = (schemas) => apiOf(federated(schemas));
const typeAt = (schemas, location, type) =>
  loadSupergraph(printSupergraph(supergraphOf(federated(schemas))))
    .locations.get(location)
    .types.get(type);
const keysOf = ({ resolvers }) => resolvers.map(({ key }) => printFieldSet(key));

const OWNER = 'type Query { t: T } type T @key(fields: "id") { id: ID! size: Int }';
const PLAIN = "type Query { t: T } type T { id: ID! size: Int }";
const FEDERATION = 'url: "https://specs.apollo.dev/federation/v2.9"';

test.each([
  ["a prefix", "", "@federation__key"],
  ["another prefix", 'as: "fed"', "@fed__key"],
  ["another name", 'import: [{ name: "@key", as: "@primary" }]', "@primary"],
])("a directive may go by %s", (_, link, name) => {
  const a = `extend schema @link(${FEDERATION} ${link}) ${OWNER.replace("@key", name)}`;
  expect(keysOf(typeAt({ a }, "a", "T"))).toEqual(["id"]);
  expect(api({ a })).toBe(PLAIN);
});

test("a location's own directive is not taken for Federation's of the same name", () => {
  const a = `extend schema @link(${FEDERATION}) directive @key(colour: Int) on OBJECT ${OWNER.replace('fields: "id"', "colour: 1")}`;
  expect(keysOf(typeAt({ a }, "a", "T"))).toEqual([]);
});

test("@inaccessible may be linked from its own specification", () => {
  const a = `extend schema @link(${FEDERATION}) @link(url: "https://specs.apollo.dev/inaccessible/v0.2", as: "secret", for: SECURITY)
    type Query { x: Int y: Int @secret }`;
  expect(api({ a })).toBe("type Query { x: Int }");
});

test.each([
  ["1", OWNER],
  ["2", v2(OWNER, "@cost @requiresScopes")],
])("what a library of Federation %s adds to a schema is left out", (_, sdl) => {
  expect(api({ a: printSubgraphSchema(buildSubgraphSchema(parse(sdl))) })).toBe(PLAIN);
});

test("a location may have nothing but entities, and still return the query root", () => {
  const b = v2(`scalar _Any union _Entity = T type _Service { sdl: String }
    type Query { _entities(representations: [_Any!]!): [_Entity]! _service: _Service! }
    type T @key(fields: "id") { id: ID! root: Query }`);
  expect(api({ a: v2(OWNER), b })).toBe("type Query { t: T } type T { id: ID! size: Int root: Query }");
});

test("@tag and composed directives stay in the supergraph, and clients see neither", () => {
  const a = v2(
    `extend schema @link(url: "https://acme.test/owner/v1.0", import: ["@owner", "Team"]) @composeDirective(name: "@owner")
     directive @owner(team: Team) on FIELD_DEFINITION enum Team { RED } directive @local on FIELD_DEFINITION
     type Query { x: Int @owner(team: RED) @local @tag(name: "public") @cost(weight: 2) }`,
    "@cost",
  );
  expect(print(supergraphOf({ a }).document)).toContain('x: Int @owner(team: RED) @tag(name: "public")\n');
  expect(api({ a })).toBe("type Query { x: Int }");
});

test("a key may select a list", () => {
  expect(keysOf(typeAt({ a: v2('type Query { t: T } type T @key(fields: "ids") { ids: [ID!]! }') }, "a", "T"))).toEqual(
    ["ids"],
  );
});

test("@external on a type covers its fields", () => {
  const a = v2('type Query { t: T } type T @key(fields: "id") { id: ID! box: Box } type Box { depth: Int }');
  const b = v2(`type T @key(fields: "id") { id: ID! box: Box @external fee: Int @requires(fields: "box { depth }") }
    type Box @external { depth: Int }`);
  expect(typeAt({ a, b }, "b", "Box").fields.get("depth").external).toBe(true);
});

describe("Federation 1", () => {
  test("a key is resolved though it is marked external, and may be given as a name or a list", () => {
    const at = typeAt(
      { a: OWNER, b: 'type T @key(fields: id) @key(fields: ["id", "size"]) { id: ID! @external size: Int @external }' },
      "b",
      "T",
    );
    expect(keysOf(at)).toEqual(["id", "id size"]);
    expect([...at.fields.values()].some(({ external }) => external)).toBe(false);
  });

  test("an extension with no key has that of its base", () => {
    const at = typeAt({ a: OWNER, b: "type Query { other: T } extend type T { id: ID! @external }" }, "b", "T");
    expect(at.fields.get("id").external).toBeUndefined();
  });

  test("unused external fields, and directives that do nothing, are passed over", () => {
    const b = `extend type T @key(fields: "id") { id: ID! @external size: String @external fee: Int @requires(fields: "id") @provides(fields: "x") }
      interface I @key(fields: "id") { id: ID! @external }`;
    const { fields } = typeAt({ a: OWNER, b }, "b", "T");
    expect([...fields.keys()]).toEqual(["id", "fee"]);
    expect(fields.get("fee")).toEqual({ type: "Int", arguments: new Map() });
  });
});

test("a field may be taken over from a location of another dialect", () => {
  const { locations } = supergraphOf({
    a: 'type Query { t(id: ID!): T @stitch(key: "id") } type T { id: ID! size: Int }',
    b: v2('type T @key(fields: "id") { id: ID! size: Int @override(from: "a") }'),
  });
  expect([...locations.get("a").types.get("T").fields.keys()]).toEqual(["id"]);
});

describe("deliberate differences: serger composes what Apollo's composer refuses", () => {
  const shared = (type) => v2(`type Query { f: ${type} @shareable }`);
  test.each([
    [
      "a directive of version 2 with no link",
      { a: "type Query { x: Int y: Int @inaccessible }" },
      "type Query { x: Int }",
    ],
    ["a later minor version", { a: v2(OWNER).replace("v2.9", "v2.99") }, PLAIN],
    ["a declaration that differs", { a: v2(`directive @key(fields: Int) on OBJECT ${OWNER}`) }, PLAIN],
    [
      "an extension of a value type with no base",
      { a: v2("type Query { v: V } extend type V { x: Int }") },
      "type Query { v: V } type V { x: Int }",
    ],
    ["nullability that differs both ways", { a: shared("[Int!]"), b: shared("[Int]!") }, "type Query { f: [Int] }"],
    [
      "@shareable on another declaration of the type",
      { a: v2("type Query @shareable { e: Int } extend type Query { f: Int }"), b: shared("Int") },
      "type Query { e: Int f: Int }",
    ],
    [
      "an external key of version 1 on a definition",
      { a: OWNER, b: 'type Query { u: T } type T @key(fields: "id") { id: ID! @external }' },
      "type Query { t: T u: T } type T { id: ID! size: Int }",
    ],
    [
      "a requirement that is only ever at hand",
      {
        a: v2(OWNER.replace('"id"', '"id", resolvable: false')),
        b: v2('type T @key(fields: "id") { id: ID! size: Int @external fee: Int @requires(fields: "size") }'),
      },
      "type Query { t: T } type T { id: ID! size: Int fee: Int }",
    ],
    [
      "a requirement where the key is external",
      {
        a: v2(OWNER),
        b: v2('type T @key(fields: "id") { id: ID! @external size: Int @external fee: Int @requires(fields: "size") }'),
      },
      "type Query { t: T } type T { id: ID! size: Int fee: Int }",
    ],
    [
      "a default that names a hidden input field",
      { a: v2("type Query { f(a: In = { y: 1 }): Int } input In { x: Int y: Int @inaccessible }") },
      "type Query { f(a: In): Int } input In { x: Int }",
    ],
    [
      "an interface's interface from another location",
      {
        a: v2("type Query { i: I } interface I { x: Int } type A implements I { x: Int }"),
        b: v2("interface J { x: Int } interface I implements J { x: Int }"),
      },
      "type Query { i: I } interface I implements J { x: Int } type A implements I & J { x: Int } interface J { x: Int }",
    ],
    [
      "an overridden key",
      { a: v2(OWNER), b: v2('type T @key(fields: "id") { id: ID! @override(from: "a") x: Int }') },
      "type Query { t: T } type T { id: ID! size: Int x: Int }",
    ],
  ])("%s", (_, schemas, expected) => {
    expect(api(schemas)).toBe(expected);
    expect(composeWithApollo(schemas).errors).toBeDefined();
  });
});
