import { expect, test } from "vitest";
import { apiOf, codesOf, composed, supergraphOf } from "../../../support/compose.ts";
import { resolversAt } from "../../../support/resolvers.ts";

const TYPES = `
  scalar Json enum Wash { COLD HOT } input Ref { id: ID! wash: Wash tags: [String] }
  interface Wool { id: ID! } type Farm { code: ID! }
  type Fleece implements Wool { id: ID! lot: Int farm: Farm } type Yarn implements Wool { id: ID! sku: ID }
  union Stock = Fleece | Yarn`;
const shed = (fields, settings = {}) => ({ shed: { sdl: `${TYPES} type Query { ${fields} }`, ...settings } });
const templated = (signature, template, key = "id") =>
  `get${signature} @stitch(key: ${JSON.stringify(key)}, arguments: ${JSON.stringify(template)})`;

test.each([
  [`get(no: ID!): Fleece @stitch(key: "id")`, ["Fleece by id: get(no: $.id)"]],
  [`get(ids: [ID!]!): [Fleece]! @stitch(key: "{ id }")`, ["Fleece by id: get(ids: $.id)[]"]],
  [
    `get(id: ID, lot: Int): Fleece @stitch(key: "id") @stitch(key: "lot")`,
    ["Fleece by id: get(id: $.id)", "Fleece by lot: get(lot: $.lot)"],
  ],
  [`get(a: ID, b: ID): Fleece @stitch(key: "b:id")`, ["Fleece by id: get(b: $.id)"]],
  [`get(id: ID!): Stock @stitch(key: "id")`, ["Fleece by id: get(id: $.id)", "Yarn by id: get(id: $.id)"]],
  [
    `get(id: ID!): Wool @stitch(key: "id")`,
    ["Wool by id: get(id: $.id)", "Fleece by id: get(id: $.id)", "Yarn by id: get(id: $.id)"],
  ],
  [`get(by: ID!): Wool @stitch(key: "sku", typeName: "Yarn")`, ["Yarn by sku: get(by: $.sku)"]],
  [
    templated("(of: Json): Wool", "of: { is: $.__typename, id: $.id }"),
    ["Fleece by id: get(of: { is: $.__typename, id: $.id })", "Yarn by id: get(of: { is: $.__typename, id: $.id })"],
  ],
  [
    templated(
      "(farms: [ID], lots: [Int], wash: Wash!): [Fleece]",
      "(farms: $.farm.code lots: $.lot, wash: HOT)",
      "lot farm { code }",
    ),
    ["Fleece by farm{code}lot: get(farms: $.farm.code, lots: $.lot, wash: HOT)[]"],
  ],
  [
    templated("(ref: Ref): Fleece", `ref: { id: $.id, wash: COLD, tags: ['it\\'s "$.id"', "'#'", ''] } # as $x`),
    [`Fleece by id: get(ref: { id: $.id, wash: "COLD", tags: ["it's \\"$.id\\"","'#'",""] })`],
  ],
  [
    templated("(of: Json): Fleece", "of: { id: $.id, big: 9007199254740993 }"),
    ["Fleece by id: get(of: { id: $.id, big: 9007199254740993 })"],
  ],
])("%s", (fields, expected) => {
  expect(resolversAt(supergraphOf(shed(fields)), "shed")).toEqual(expected);
});

test("entries in the configuration add to the directives, which may have another name", () => {
  const settings = { directiveNames: { stitch: "join" }, stitch: [{ field: "get", key: "lot" }] };
  const locations = shed(`get(id: ID, lot: Int): Fleece @join(key: "id")`, settings);
  expect(resolversAt(supergraphOf(locations), "shed")).toEqual([
    "Fleece by id: get(id: $.id)",
    "Fleece by lot: get(lot: $.lot)",
  ]);
  expect(apiOf(locations)).toContain("type Query { get(id: ID, lot: Int): Fleece }");
});

test("a location's _entities is a resolver for each @key, and stays out of the API schema", () => {
  const sdl = `
    scalar _Any union _Entity = Yarn
    type Yarn @key(fields: "id") @key(fields: "sku") @key(fields: "lot", resolvable: false) { id: ID! sku: ID lot: Int }
    type Query { yarn(id: ID!): Yarn @stitch(key: "id") _entities(representations: [_Any!]!): [_Entity]! }`;
  expect(resolversAt(supergraphOf({ sdl }), "sdl")).toEqual([
    "Yarn by id: yarn(id: $.id)",
    "Yarn by sku: _entities(representations: representation)[]",
  ]);
  expect(apiOf({ sdl })).toBe("type Yarn { id: ID! sku: ID lot: Int } type Query { yarn(id: ID!): Yarn }");
});

test("a resolver's own location need not provide its key", () => {
  const scale = `type Fleece { kilos: Int } type Query { weighed(id: ID!): Fleece @stitch(key: "id") }`;
  const shed = "type Fleece { id: ID! kilos: Int } type Query { shorn: Fleece }";
  const hiding = { sdl: shed.replace("id: ID!", "$& @inaccessible"), dialect: "composite" };
  expect(resolversAt(supergraphOf({ hiding, scale }), "scale")).toEqual(["Fleece by id: weighed(id: $.id)"]);
});

const keyed = (key) => templated("(id: ID): Fleece", "id: $.id", key);

test.each([
  ...["", "id {", "id } { lot", "id ...F", "id @skip(if: true)", "id lot(a: 1)", "a: id", "id farm { c: code }"].map(
    (key) => ["KEY_INVALID_SYNTAX", keyed(key)],
  ),
  ["KEY_INVALID_SYNTAX", "get(id: ID): Fleece @stitch(key: id)"],
  ...["id sku", "id farm", "id lot { a }", "id farm { name }"].map((key) => ["KEY_INVALID_FIELDS", keyed(key)]),
  ["KEY_INVALID_FIELDS", `get(sku: ID): Stock @stitch(key: "sku")`],
  ["RESOLVER_INVALID_FIELD", `get(id: ID): Int @stitch(key: "id")`],
  ["RESOLVER_INVALID_FIELD", `a: Int } type Shelf { get(id: ID): Fleece @stitch(key: "id")`],
  ["RESOLVER_INVALID_TYPE_NAME", `get(id: ID): Fleece @stitch(key: "id", typeName: "Yarn")`],
  ["RESOLVER_ARGUMENT_NOT_INFERRED", `get: Fleece @stitch(key: "id")`],
  ["RESOLVER_ARGUMENT_NOT_INFERRED", `get(id: ID): Fleece @stitch(key: "farm { code }")`],
  ["RESOLVER_INVALID_ARGUMENTS", `get(id: ID, wash: Wash!): Fleece @stitch(key: "id")`],
  ["RESOLVER_INVALID_ARGUMENTS", `get(ref: Ref): Fleece @stitch(key: "id")`],
  ...[
    "",
    "id: 1",
    "id: $id",
    "id: $.lot",
    "id: [$.id]",
    "id: 'a",
    "id: $.id id: $.id",
    "id: $.id no: 1",
    "id: { a: $.id }",
    "ref: { id: $.id, no: 1 }",
    "ref: { tags: $.id }",
    "id: $.id, ref: { id: 1, wash: WARM }",
    "id: $.id } { a: 1",
  ].map((template) => ["RESOLVER_INVALID_ARGUMENTS", templated("(id: ID, ref: Ref): Fleece", template)]),
  ["RESOLVER_LIST_MISMATCH", `get(ids: [ID]): Fleece @stitch(key: "id")`],
  ["RESOLVER_LIST_MISMATCH", `get(ids: [ID]): [[Fleece]] @stitch(key: "id")`],
  ["RESOLVER_LIST_MISMATCH", templated("(ids: [ID], lot: Int): [Fleece]", "ids: $.id, lot: $.lot", "id lot")],
  [
    "RESOLVER_DUPLICATE",
    `${templated("(id: ID): Fleece", "id: $.id", "id lot")} ${templated("2(id: ID): Fleece", "id: $.id", "lot id")}`,
  ],
  ["RESOLVER_DUPLICATE", `get(id: ID): Yarn @stitch(key: "id") any(id: ID): Stock @stitch(key: "id")`],
])("%s: %s", (code, fields) => {
  expect(codesOf(shed(fields))).toEqual([code]);
});

test("an entry that names no field has its location as its site", () => {
  expect(composed(shed("a: Int", { stitch: [{ field: "b", key: "id" }] })).diagnostics).toMatchObject([
    { code: "RESOLVER_INVALID_FIELD", coordinate: "Query.b", sites: [{ location: "shed" }] },
  ]);
});
