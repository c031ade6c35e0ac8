import { describe, expect, test } from "vitest";
import { apiOf, codesOf, supergraphOf } from "../../../support/compose.ts";
import { resolversAt } from "../../../support/resolvers.ts";

const SERVICE =
  "type Service { name: String! version: String! schema: String! } extend type Query { service: Service! }";
const services = (...schemas) =>
  Object.fromEntries(schemas.map((sdl, index) => [`s${index + 1}`, `${sdl} ${SERVICE}`]));
const KILN = "type Kiln @boundary { id: ID! heat: Int } type Query { hottest: Kiln kiln(no: ID!): Kiln @boundary }";

test("boundary queries and node are resolvers, and no plumbing reaches the API schema", () => {
  const locations = services(
    `directive @boundary on OBJECT ${KILN}`,
    `interface Node { id: ID! } type Kiln implements Node @boundary { id: ID! load: Int } type Pot implements Node @boundary { id: ID! }
     type Query { node(id: ID!): Node pots(ids: [ID!]!): [Pot]! @boundary }`,
  );
  const supergraph = supergraphOf(locations);
  expect(resolversAt(supergraph, "s1")).toEqual(["Kiln by id: kiln(no: $.id)"]);
  expect(resolversAt(supergraph, "s2")).toEqual(["Kiln by id: node(id: $.id)", "Pot by id: pots(ids: $.id)[]"]);
  expect(apiOf(locations)).toBe(
    "type Kiln { id: ID! heat: Int load: Int } type Query { hottest: Kiln } type Pot { id: ID! }",
  );
});

test("plumbing collides with no other location's names", () => {
  const locations = { ...services(KILN), other: "enum Service { FIRING } type Query { service: Service kiln: Int }" };
  expect(apiOf(locations)).toContain("type Query { hottest: Kiln service: Service kiln: Int } enum Service { FIRING }");
});

test("Node stays where a field of the service's own returns it", () => {
  const locations = services(
    "interface Node { id: ID! } type Pot implements Node @boundary { id: ID! } type Query { node(id: ID!): Node shelf: [Node] }",
  );
  expect(apiOf(locations)).toBe(
    "interface Node { id: ID! } type Pot implements Node { id: ID! } type Query { shelf: [Node] }",
  );
});

test("boundaryKey names the key", () => {
  const supergraph = supergraphOf({ s1: { sdl: KILN.replace("id: ID!", "code: ID!"), boundaryKey: "code" } });
  expect(resolversAt(supergraph, "s1")).toEqual(["Kiln by code: kiln(no: $.code)"]);
});

test("services add to one namespace, and none becomes its entrypoint", () => {
  const yard = (field) => `type Yard @namespace { ${field}: Int } type Query { yard: Yard! }`;
  const supergraph = supergraphOf(services(yard("clay"), yard("wood")));
  expect(Object.keys(supergraph.schema.getType("Yard").getFields())).toEqual(["clay", "wood"]);
  expect(supergraph.locations.get("s2").types.get("Yard").kind).toBe("namespace");
  expect(supergraph.entrypoints.size).toBe(0);
});

test("a field that all its owners mark @shareable may be shared", () => {
  const shared = KILN.replace("heat: Int", "$& @shareable").replace("hottest: Kiln", "$& @shareable");
  expect(codesOf(services(shared, shared))).toEqual([]);
  expect(codesOf(services(shared, KILN))).toEqual(["INVALID_FIELD_SHARING", "INVALID_FIELD_SHARING"]);
});

describe("a value type changes one service at a time", () => {
  const glaze = (root, more = "") =>
    `interface Coat { hue: Int ${more} } type Glaze implements Coat { hue: Int ${more} } type Query { ${root}: Glaze }`;

  test("a field that one lacks is left out with a warning, and so is its interface's", () => {
    const locations = services(glaze("a", "gloss: Int"), glaze("b"));
    expect(codesOf(locations)).toEqual(["VALUE_TYPE_FIELD_PENDING"]);
    expect(apiOf(locations)).not.toContain("gloss");
  });

  test("clients get it with the last, unless one hides it", () => {
    expect(apiOf(services(glaze("a", "gloss: Int"), glaze("b", "gloss: Int")))).toContain(
      "Coat { hue: Int gloss: Int } type Query",
    );
    expect(apiOf(services(glaze("a", "gloss: Int"), glaze("b", "gloss: Int @inaccessible")))).not.toContain("gloss");
  });

  test("a stitch location that lacks it is judged by satisfiability instead", () => {
    expect(new Set(codesOf({ ...services(glaze("a", "gloss: Int")), b: glaze("b") }))).toEqual(
      new Set(["UNSATISFIABLE_QUERY_PATH"]),
    );
  });
});

const YARD = "type Yard @namespace { clay: Int }";

test.each([
  ["KEY_INVALID_FIELDS", KILN.replace("id: ID!", "")],
  ["RESOLVER_INVALID_FIELD", KILN.replace("(no: ID!)", "")],
  ["RESOLVER_INVALID_FIELD", KILN.replace("Kiln @boundary {", "Kiln {")],
  ["RESOLVER_INVALID_FIELD", `${KILN} type Mutation { fire(id: ID!): Kiln @boundary }`],
  ["RESOLVER_LIST_MISMATCH", KILN.replace("no: ID!", "no: [ID!]")],
  ["RESOLVER_DUPLICATE", KILN.replace("hottest: Kiln", "hottest(id: ID): Kiln @boundary")],
  ["NAMESPACE_INVALID", `${YARD} type Query { yard: [Yard!]! }`],
  ["NAMESPACE_INVALID", `${YARD} type Query { yard(no: Int): Yard! }`],
  ["NAMESPACE_INVALID", `${YARD} type Site { yard: Yard! } type Query { site: Site }`],
  ["NAMESPACE_INVALID", "type Query @namespace { a: Int }"],
  ["TYPE_KIND_MISMATCH", `${YARD} type Query { yard: Yard! }`, "type Yard { wood: Int }"],
  ["INVALID_FIELD_SHARING", `${YARD} type Query { yard: Yard! }`, `${YARD} type Query { yard: Yard! }`],
  ["IMPLEMENTED_BY_INACCESSIBLE", "interface F { a: Int } type Query implements F { a: Int @inaccessible b: Int }"],
  ["REFERENCE_TO_INACCESSIBLE_TYPE", "type Pot @inaccessible { a: Int } type Query { pot: Pot }"],
])("%s: %s", (code, ...schemas) => {
  expect(codesOf(services(...schemas))).toEqual([code]);
});

test("Service is plumbing even where the service field is left out", () => {
  const api = apiOf({
    quay: "type Service { name: String! version: String! schema: String! } type Boat @boundary { id: ID! } type Query { boat: Boat }",
    repairs: "type Service { due: Int } type Query { next: Service }",
  });
  expect(api).toContain("type Service { due: Int }");
});
