import { expect, test } from "vitest";
import { apiOf, codesOf, supergraphOf } from "../../support/compose.ts";
import { resolversAt } from "../../support/resolvers.ts";

const ORCHARD =
  "type Tree { pickerId: ID badges: [String] row: Row near(m: Int!): ID } type Row { no: Int } type Query { trees: [Tree] }";
const PICKER = "type Picker { id: ID! badge: String }";
const CREW = `${PICKER} type Query { picker(id: ID!): Picker }`;
const TO_PICKER = `picker: Picker @relation(field: "pickerId")`;
const orchard = (fields, settings = {}) => ({
  files: { "orchard.graphql": ORCHARD, "overlay.graphql": `extend type Tree { ${fields} }` },
  ...settings,
});
const relationOf = (supergraph, field = "picker") =>
  supergraph.locations.get("orchard").types.get("Tree").fields.get(field).relation;

test.each(["stitch", "federation", "composite", "bramble"])(
  "a %s location names a type that it does not define",
  (dialect) => {
    const locations = { orchard: orchard(TO_PICKER, { dialect }), crew: CREW };
    const supergraph = supergraphOf(locations);
    expect(relationOf(supergraph)).toEqual({ field: "pickerId", key: "id", location: "crew" });
    expect(supergraph.locations.get("orchard").types.has("Picker")).toBe(false);
    expect(resolversAt(supergraph, "crew")).toEqual(["Picker by id: picker(id: $.id)"]);
    expect(apiOf(locations)).toMatch(/picker: Picker }.* type Picker { id: ID! badge: String }$/);
  },
);

test("Federation's @requires on such a field is a relation", () => {
  const supergraph = supergraphOf({ orchard: orchard(`picker: Picker @requires(fields: "pickerId")`), crew: CREW });
  expect(relationOf(supergraph)).toEqual({ field: "pickerId", key: "id", location: "crew" });
});

test.each([
  "",
  `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])`,
])("its foreign key may be @external %s", (link) => {
  const supergraph = supergraphOf({
    orchard: `${link} type Tree @key(fields: "id") { id: ID! pickerId: ID @external picker: Picker @requires(fields: "{ pickerId }") }`,
    survey: `type Tree @key(fields: "id") { id: ID! pickerId: ID } type Query { tree: Tree }`,
    crew: CREW,
  });
  expect(relationOf(supergraph)).toEqual({ field: "pickerId", key: "id", location: "crew" });
});

test.each([
  [`${PICKER} type Query { all(b: [String]): [Picker] @stitch(key: "badge") }`],
  [`type Picker @key(fields: "badge") { id: ID! badge: String }`],
  [`${PICKER} type Query { by(b: String @is(field: "badge")): Picker @lookup @internal }`],
  [
    {
      sdl: `type Picker @boundary { id: ID! badge: String } type Query { by(b: String): Picker @boundary }`,
      boundaryKey: "badge",
    },
  ],
])("a declared resolver of any dialect comes before an inferred one: %j", (declared) => {
  const plain = `${PICKER} type Query { picker(badge: String): Picker }`;
  const supergraph = supergraphOf({
    orchard: orchard(`gang: [Picker] @relation(field: "badges", key: "badge")`),
    plain,
    declared,
  });
  expect(relationOf(supergraph, "gang").location).toBe("declared");
  expect(resolversAt(supergraph, "plain")).toEqual([]);
});

test("a resolver is inferred in each location of the target, so that all its fields can be joined", () => {
  const wages =
    "type Picker { id: ID! pay: Int } type Query { boss(id: ID!): Picker PICKER(id: ID!, year: Int! = 1): Picker }";
  const supergraph = supergraphOf({ orchard: orchard(TO_PICKER), crew: CREW, wages });
  expect(relationOf(supergraph).location).toBe("crew");
  expect(resolversAt(supergraph, "wages")).toEqual(["Picker by id: PICKER(id: $.id)"]);
});

test("an interface may promise a relation, and the location is never asked for it there", () => {
  const location = orchard(
    `${TO_PICKER} } interface Picked { picker: Picker } extend type Tree implements Picked { ripe: Boolean`,
  );
  const supergraph = supergraphOf({ orchard: location, crew: CREW });
  expect(Object.keys(supergraph.schema.getType("Picked").getFields())).toEqual(["picker"]);
  expect(supergraph.locations.get("orchard").types.get("Picked").fields.size).toBe(0);
});

test.each([
  ["RELATION_INVALID_FIELD", `picker: Picker @relation(field: "owner")`],
  ["RELATION_INVALID_FIELD", "picker: Picker @relation(field: pickerId)"],
  ["RELATION_INVALID_FIELD", `picker: Picker @relation(field: "row")`],
  ["RELATION_INVALID_FIELD", `picker: Picker @relation(field: "near")`],
  ["RELATION_INVALID_FIELD", `picker: [Picker] @relation(field: "pickerId")`],
  ["RELATION_INVALID_FIELD", `picker(a: Int): Picker @relation(field: "pickerId")`],
  ["RELATION_INVALID_FIELD", `${TO_PICKER} pickerId: ID @internal`],
  ["RELATION_INVALID_TARGET", `picker: Ladder @relation(field: "pickerId")`],
  ["RELATION_INVALID_TARGET", `picker: String @relation(field: "pickerId")`],
  ["RELATION_INVALID_TARGET", `picker: Picker @relation(field: "pickerId", key: "name")`],
  ["RELATION_NO_RESOLVER", `picker: Picker @relation(field: "pickerId", key: "badge")`],
  ["RELATION_NO_RESOLVER", TO_PICKER, "a(id: ID): Picker b(id: ID): Picker"],
  ["RELATION_NO_RESOLVER", TO_PICKER, "picker(id: ID): [Picker]"],
  ["RELATION_NO_RESOLVER", TO_PICKER, "picker(id: ID, year: Int!): Picker"],
  ["INVALID_GRAPHQL", `${TO_PICKER} owner: Picker`],
])("%s: %s %s", (code, fields, roots = "picker(id: ID!): Picker") => {
  expect(codesOf({ orchard: orchard(fields), crew: `${PICKER} type Query { ${roots} }` })).toEqual([code]);
});
