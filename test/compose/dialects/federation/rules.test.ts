import { describe, expect, test } from "vitest";
import { composeWithApollo, v2 } from "../../../support/apollo.ts";
import { composed } from "../../../support/compose.ts";

const linked = (version, imports, sdl) =>
  `extend schema @link(url: "https://specs.apollo.dev/federation/${version}", import: [${imports}]) ${sdl}`;
const QUERY = "type Query { t: T }";
const KEYED = `${QUERY} type T @key(fields: "id") { id: ID! size(unit: Int = 1): Int }`;
const GEAR = `type Query { g: G } interface G @key(fields: "id") { id: ID! } type R implements G @key(fields: "id") { id: ID! }`;
const GEAR_OBJECT = `type G @key(fields: "id") @interfaceObject { id: ID! stock: Int }`;
const entity = (fields) => v2(`type T @key(fields: "id") { id: ID! ${fields} }`);
const requiring = (copy, fields = "size") => [v2(KEYED), entity(`${copy} fee: Int @requires(fields: "${fields}")`)];
const SIZE = "size(unit: Int = 1): Int @external";
const composing = (link, name = "@d") =>
  v2(`extend schema ${link} @composeDirective(name: "${name}") directive @d on OBJECT ${KEYED}`);

const named = (schemas) => Object.fromEntries(schemas.map((sdl, index) => ["abc"[index], sdl]));
function diagnosticsOf(schemas) {
  return composed(named(schemas.map((sdl) => ({ sdl, dialect: "federation" })))).diagnostics;
}

describe("a diagnostic has its code and a site, and Apollo's composer refuses the same locations", () => {
  test.each([
    ["UNKNOWN_FEDERATION_LINK_VERSION", [linked("v3.0", "", KEYED)]],
    ["INVALID_LINK_DIRECTIVE_USAGE", [linked("v2.3", '"key"', KEYED)]],
    ["INVALID_LINK_DIRECTIVE_USAGE", [linked("v2.3", '{ name: "@key", as: "id" }', KEYED)]],
    ["INVALID_LINK_DIRECTIVE_USAGE", [linked("v2.0", '"@key", "@interfaceObject"', KEYED)]],
    ["INVALID_LINK_DIRECTIVE_USAGE", [linked("v2.3", "", v2(KEYED))]],
    ["INVALID_GRAPHQL", [linked("v2.3", "", KEYED)]],
    ["INVALID_GRAPHQL", [v2(KEYED.replace('"id"', '"id", resolvable: "no"'))]],
    ["KEY_INVALID_FIELDS", [v2(KEYED.replace('"id"', '"code"'))]],
    ["KEY_INVALID_FIELDS_TYPE", [v2(KEYED.replace('"id"', '["id"]'))]],
    ["KEY_FIELDS_HAS_ARGS", [v2(KEYED.replace('"id"', '"size"'))]],
    ["KEY_FIELDS_SELECT_INVALID_TYPE", [v2(`${QUERY} union U = T type T @key(fields: "u { __typename }") { u: U }`)]],
    ["KEY_UNSUPPORTED_ON_INTERFACE", [linked("v2.2", '"@key"', GEAR)]],
    ["INTERFACE_KEY_NOT_ON_IMPLEMENTATION", [v2(`${GEAR} type S implements G { id: ID! }`)]],
    [
      "INTERFACE_KEY_MISSING_IMPLEMENTATION_TYPE",
      [v2(GEAR), v2("interface G { id: ID! } type S implements G { id: ID! }")],
    ],
    ["INTERFACE_OBJECT_USAGE_ERROR", [v2(`${KEYED} ${GEAR_OBJECT}`)]],
    ["INTERFACE_OBJECT_USAGE_ERROR", [v2(GEAR), v2("type G @interfaceObject { id: ID! @shareable }")]],
    ["INTERFACE_OBJECT_USAGE_ERROR", [v2(GEAR), v2(`${GEAR_OBJECT} type R @key(fields: "id") { id: ID! }`)]],
    ["INTERFACE_OBJECT_USAGE_ERROR", [GEAR, v2(GEAR_OBJECT)]],
    ["REQUIRES_INVALID_FIELDS", requiring("", "weight")],
    ["REQUIRES_INVALID_FIELDS", requiring(SIZE, "size(unit: true)")],
    ["REQUIRES_INVALID_FIELDS", requiring("size(unit: Int = 1, exact: Int): Int @external", "size(exact: 1)")],
    ["REQUIRES_DIRECTIVE_IN_FIELDS_ARG", requiring(SIZE, "size @skip(if: true)")],
    ["REQUIRES_FIELDS_MISSING_EXTERNAL", requiring("", "id")],
    ["REQUIRES_UNSUPPORTED_ON_INTERFACE", [v2(`${KEYED} interface I { a: Int b: Int @requires(fields: "a") }`)]],
    ["PROVIDES_FIELDS_MISSING_EXTERNAL", [v2(KEYED.replace("t: T", 't: T @provides(fields: "id")'))]],
    ["EXTERNAL_UNUSED", [v2(KEYED), entity(SIZE)]],
    ["EXTERNAL_MISSING_ON_BASE", requiring("weight: Int @external", "weight")],
    ["EXTERNAL_TYPE_MISMATCH", requiring("size(unit: Int = 1): Int! @external")],
    ["EXTERNAL_ARGUMENT_MISSING", requiring("size: Int @external")],
    ["EXTERNAL_ARGUMENT_TYPE_MISMATCH", requiring("size(unit: Int! = 1): Int @external")],
    ["EXTERNAL_ARGUMENT_DEFAULT_MISMATCH", requiring("size(unit: Int = 2): Int @external")],
    ["MERGED_DIRECTIVE_APPLICATION_ON_EXTERNAL", requiring(`${SIZE} @inaccessible`)],
    [
      "TYPE_WITH_ONLY_UNUSED_EXTERNAL",
      ["type Query { a: V } type V { x: Int }", "type Query { b: V } type V { x: Int @external }"],
    ],
    ["EXTENSION_WITH_NO_BASE", [`${QUERY} extend type T @key(fields: "id") { id: ID! @external }`]],
    ["INVALID_FIELD_SHARING", [v2(KEYED), entity("size: Int @shareable")]],
    ["INVALID_FIELD_SHARING", [v2(GEAR.replace(/}$/, "stock: Int }")), v2(GEAR_OBJECT)]],
    ["INVALID_FIELD_SHARING", [`${KEYED} type Subscription { s: Int }`, "type Subscription { s: Int }"]],
    ["OVERRIDE_FROM_SELF", [v2(KEYED), entity('x: Int @override(from: "b")')]],
    ["OVERRIDE_LABEL_INVALID", [v2(KEYED), entity('size: Int @override(from: "a", label: "percent(200)")')]],
    [
      "OVERRIDE_SOURCE_HAS_OVERRIDE",
      [v2(KEYED), entity('size: Int @override(from: "a")'), entity('size: Int @override(from: "b")')],
    ],
    ["OVERRIDE_COLLISION_WITH_ANOTHER_DIRECTIVE", [...requiring(SIZE), entity('fee: Int @override(from: "b")')]],
    ["FIELD_ARGUMENT_DEFAULT_MISMATCH", ["type Query { f(a: Int = 1): Int }", "type Query { f(a: Int = 2): Int }"]],
    ["ENUM_VALUES_MISMATCH", ["type Query { f(a: E): E } enum E { A }", "enum E { A B }"]],
    [
      "SHAREABLE_HAS_MISMATCHED_RUNTIME_TYPES",
      ["type Query { u: U } union U = A type A { x: Int }", "type Query { u: U } union U = B type B { x: Int }"],
    ],
    ["DIRECTIVE_COMPOSITION_ERROR", [composing("")]],
    ["DIRECTIVE_COMPOSITION_ERROR", [composing('@link(url: "https://acme.test/d/v1.0")', "d")]],
    [
      "DIRECTIVE_COMPOSITION_ERROR",
      ["v1.0", "v2.0"].map((version) =>
        composing(`@link(url: "https://acme.test/d/${version}")`)
          .replace("t: T", "t: T @shareable")
          .replace("1): Int", "1): Int @shareable"),
      ),
    ],
  ])("%s %#", (code, schemas) => {
    const errors = diagnosticsOf(schemas).filter(({ severity }) => severity === "error");
    expect(errors.map((error) => error.code)).toContain(code);
    for (const { sites } of errors) expect(sites[0].line).toBeGreaterThan(0);
    expect(composeWithApollo(named(schemas)).errors).toBeDefined();
  });
});

test("a directive that was not imported is told how to import it", () => {
  expect(diagnosticsOf([linked("v2.0", "", `${QUERY}\ntype T @interfaceObject { id: ID! }`)])).toEqual([
    {
      code: "INVALID_GRAPHQL",
      severity: "error",
      message: `Unknown directive "@interfaceObject". Add "@interfaceObject" to the imports of Federation's @link, and link version 2.3 or later.`,
      coordinate: "T",
      sites: [{ location: "a", file: "a.graphql", line: 2, column: 8 }],
    },
  ]);
});

test("a field that could return an interface object as another interface gets a warning", () => {
  const b = v2(`type Query { n: N } interface N { id: ID! } ${GEAR_OBJECT.replace("type G", "type G implements N")}`);
  expect(diagnosticsOf([v2(GEAR), b])).toMatchObject([
    { code: "UNSUPPORTED_FEATURE", severity: "warning", coordinate: "Query.n" },
  ]);
});

test("a link needs a URL", () => {
  expect(diagnosticsOf([`extend schema @link(import: ["@key"]) ${KEYED}`])).toMatchObject([
    { code: "INVALID_LINK_IDENTIFIER" },
  ]);
});

test("an interface object cannot be a member of a union", () => {
  expect(diagnosticsOf([v2(GEAR), v2(`${GEAR_OBJECT} union U = G`)])).toMatchObject([
    { code: "INTERFACE_OBJECT_USAGE_ERROR" },
  ]);
});

test.each([
  ["FROM_SUBGRAPH_DOES_NOT_EXIST", "gone"],
  ["OVERRIDE_DIRECTIVE_CAN_BE_REMOVED", "a"],
])("an override with nothing to take over is the warning %s", (code, from) => {
  expect(diagnosticsOf([v2(KEYED), entity(`x: Int @override(from: "${from}")`)])).toMatchObject([
    { code, severity: "warning" },
  ]);
});

describe("what serger does not implement is refused by name", () => {
  test.each([
    [
      "connectors",
      v2(
        'extend schema @link(url: "https://specs.apollo.dev/connect/v0.4", import: ["@connect"]) type Query { x: Int }',
      ),
    ],
    [
      "https://acme.test/guard",
      v2('extend schema @link(url: "https://acme.test/guard/v1.0", for: SECURITY) type Query { x: Int }'),
    ],
  ])("%s %#", (name, sdl) => {
    expect(diagnosticsOf([sdl])).toMatchObject([
      { code: "UNSUPPORTED_FEATURE", severity: "error", message: expect.stringContaining(name) },
    ]);
  });

  test("but an import that is not used is no error", () => {
    expect(diagnosticsOf([v2("type Query { x: Int }", "@authenticated @policy Scope")])).toEqual([]);
  });

  test("and a location's own directive of such a name gets a warning", () => {
    const own = "directive @authenticated on FIELD_DEFINITION type Query { x: Int @authenticated }";
    for (const sdl of [own.replaceAll("authenticated", "policy"), v2(own)]) {
      expect(diagnosticsOf([sdl])).toMatchObject([{ code: "SECURITY_DIRECTIVE_NOT_ENFORCED", severity: "warning" }]);
    }
  });
});
