/** Graphs that are not by the book, and that Apollo's composer takes or a service's owner would write. */
import { print } from "graphql";
import { describe, expect, test } from "vitest";
import { planOperation } from "../../../../src/plan/plan-operation.ts";
import { printPlan } from "../../../../src/plan/print.ts";
import { printApiSchema } from "../../../../src/supergraph/api-schema.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { apolloSupergraph, v2 } from "../../../support/apollo.ts";
import { apiOf, codesOf, composed, supergraphOf } from "../../../support/compose.ts";
import { graphOf, planOf } from "../../../support/graph.ts";

const verdictsOf = (locations) => composed(locations).diagnostics.map(({ severity, code }) => `${severity} ${code}`);

describe("a default that fits loosely", () => {
  const TYPES = "enum Way { UP } input Page { size: Int! way: Way }";
  const taking = (argument) => v2(`${TYPES} type Query { rows(${argument}): String }`);

  test.each([
    ['way: Way = "UP"', "way: Way = UP"],
    ['ways: [Way] = ["UP"]', "ways: [Way] = [UP]"],
    ['page: Page = { size: 1, way: "UP" }', "page: Page = {size: 1, way: UP}"],
    ["page: Page = {}", "page: Page"],
  ])("%s is offered as %s", (written, offered) => {
    expect(apiOf({ a: taking(written) })).toContain(`rows(${offered})`);
    expect(verdictsOf({ a: taking(written) })).toEqual(["warning VALUE_FITS_LOOSELY"]);
  });

  test.each(['way: Way = "DOWN"', 'page: Page = { size: "1" }', "page: Page = { other: 1 }"])(
    "%s is still refused",
    (written) => {
      expect(new Set(verdictsOf({ a: taking(written) }))).toEqual(new Set(["error INVALID_GRAPHQL"]));
    },
  );

  test("is sent to the service, which ignores its own", async () => {
    const { ask } = graphOf({ a: { sdl: taking('way: Way! = "UP"'), root: { rows: ({ way }) => way } } });
    expect(await ask("{ rows }")).toEqual({ data: { rows: "UP" } });
  });

  test("agrees with the same default without quotes", () => {
    const sharing = (value) => v2(`${TYPES} type Query { rows(way: Way = ${value}): String @shareable }`);
    expect(codesOf({ a: sharing("UP"), b: sharing('"UP"') })).toEqual(["VALUE_FITS_LOOSELY"]);
  });

  test("is left out of Apollo's supergraph too", () => {
    const loaded = loadSupergraph(apolloSupergraph({ a: taking("page: Page = {}") }));
    expect(printApiSchema(loaded)).toContain("rows(page: Page)");
  });
});

describe("a plain schema among Federation's", () => {
  const ENTITY = 'type Mill @key(fields: "id") { id: ID! }';

  test("keeps its private directives to itself, and offers those for operations", () => {
    const plain = "directive @audit on FIELD_DEFINITION directive @upper on FIELD type Query { flour: Int @audit }";
    expect(apiOf({ plain, mill: ENTITY })).toBe(
      "directive @upper on FIELD type Query { flour: Int } type Mill { id: ID! }",
    );
    expect(apiOf({ plain: { sdl: plain, askedBy: "introspection" }, mill: ENTITY })).toContain("@audit");
  });

  test("may lack a non-null argument that has a default", () => {
    const mill = v2("type Query { flour(kilos: Int! = 1): Int @shareable }");
    expect(apiOf({ plain: "type Query { flour: Int }", mill })).toBe("type Query { flour: Int }");
  });

  test("still serves the root fields that it shares", () => {
    const mill = v2("type Query { flour: Int @shareable }");
    expect(supergraphOf({ mill, plain: "type Query { flour: Int }" }).entrypoints.get("Query.flour")).toBe("plain");
  });

  test.each([
    ["INVALID_FIELD_SHARING", "type Query { flour: Int }", "type Query { flour: Int }"],
    [
      "FIELD_ARGUMENT_DEFAULT_MISMATCH",
      "type Query { flour(n: Int = 1): Int }",
      "type Query { flour(n: Int = 2): Int @shareable }",
    ],
    [
      "ENUM_VALUES_MISMATCH",
      "enum Grain { RYE } type Query { a: Grain }",
      "enum Grain { RYE OAT } type Query { b(of: Grain): Int }",
    ],
  ])("gets %s as a warning", (code, plain, sdl) => {
    expect(verdictsOf({ plain, mill: v2(sdl) })).toEqual([`warning ${code}`]);
    expect(verdictsOf({ plain: { sdl: plain, dialect: "federation" }, mill: v2(sdl) })).toEqual([`error ${code}`]);
  });

  test("does not excuse the others from agreeing", () => {
    const sdl = "type Query { flour: Int }";
    expect(verdictsOf({ plain: sdl, a: v2(sdl), b: v2(sdl) })).toEqual(["error INVALID_FIELD_SHARING"]);
  });

  test("may not cost an enum a value that another location returns", () => {
    const plain = "enum Grain { RYE } type Query { a(of: Grain): Int }";
    expect(verdictsOf({ plain, mill: v2("enum Grain { RYE OAT } type Query { b: Grain }") })).toEqual([
      "error ENUM_VALUES_MISMATCH",
    ]);
  });
});

test("plain schemas may give one name to different private directives", () => {
  const a = "directive @auth on FIELD_DEFINITION type Query { a: Int @auth }";
  const b = 'directive @auth(role: String!) on FIELD_DEFINITION type Query { b: Int @auth(role: "x") }';
  expect(apiOf({ a, b })).toBe("type Query { a: Int b: Int }");
});

test("every location may write @extends, but one alone still lacks its base", () => {
  const a = 'type Query { mill: Mill } type Mill @extends @key(fields: "id") { id: ID! sails: Int }';
  const b = 'type Mill @extends @key(fields: "id") { id: ID! @external stones: Int }';
  expect(planOf({ a, b }, "{ mill { stones } }")).toContain("on Mill { stones }");
  expect(codesOf({ a })).toEqual(["EXTENSION_WITH_NO_BASE"]);
});

test("a location may have an interface and its sub-interface as interface objects", async () => {
  const tools = [
    { __typename: "Saw", id: "1" },
    { __typename: "Rope", id: "2" },
  ];
  const { ask } = graphOf({
    shed: {
      sdl: v2(`type Query { lent: [Tool] } type Tool @key(fields: "id") @interfaceObject { id: ID! }
        type Blade @key(fields: "id") @interfaceObject { id: ID! edge: Int }`),
      root: { lent: tools.map(({ id }) => ({ id })) },
      entity: ({ id }) => ({ id, edge: 30 }),
    },
    store: {
      sdl: v2(`interface Tool @key(fields: "id") { id: ID! } interface Blade implements Tool @key(fields: "id") { id: ID! }
        type Saw implements Blade & Tool @key(fields: "id") { id: ID! } type Rope implements Tool @key(fields: "id") { id: ID! }`),
      entity: ({ id }) => tools.find((tool) => tool.id === id),
    },
  });
  expect(await ask("{ lent { id ... on Blade { edge } } }")).toEqual({
    data: { lent: [{ id: "1", edge: 30 }, { id: "2" }] },
  });
});

test("an interface that nothing implements is never asked for by key", () => {
  const shed = v2('type Query { lent: Tool } type Tool @key(fields: "id") @interfaceObject { id: ID! }');
  const store = v2('interface Tool @key(fields: "id") { id: ID! price: Int }');
  expect(planOf({ shed, store }, "{ lent { id price } }").trim()).toBe("1 shed  lent { id }");
});

test("@requires may select on a member that only another location knows as one", () => {
  const locations = (implementing) => ({
    shed: v2(`type Query { bench: Bench } interface Tool { id: ID! } type Saw ${implementing} @key(fields: "id") { id: ID! teeth: Int }
      type Bench @key(fields: "id") { id: ID! tool: Tool }`),
    smith: v2(`interface Tool { id: ID! } type Saw @key(fields: "id") { id: ID! teeth: Int @external }
      type Bench @key(fields: "id") { id: ID! tool: Tool @external fee: Int @requires(fields: "tool { ... on Saw { teeth } }") }`),
  });
  expect(planOf(locations("implements Tool"), "{ bench { fee } }")).toContain("teeth");
  expect(codesOf(locations(""))).toEqual(["REQUIRES_INVALID_FIELDS"]);
});

describe("a shared field whose locations have no type of value in common is refused", () => {
  const SAW = "type Saw @shareable { id: ID }";
  const AXE = "type Axe @shareable { id: ID }";

  test("where they return different objects", () => {
    const locations = {
      a: v2(`type Query { tool: Saw @shareable } ${SAW}`),
      b: v2(`type Query { tool: Axe @shareable } ${AXE}`),
      c: v2(`type Query { tool: Tool @shareable } union Tool = Saw | Axe ${SAW} ${AXE}`),
    };
    expect(codesOf(locations)).toEqual(["SHAREABLE_HAS_MISMATCHED_RUNTIME_TYPES"]);
  });

  test("in a value type, but only on a path that both serve", () => {
    const holding = (root, name, type) =>
      v2(`type Query { ${root}: Box @shareable } type Box @shareable { tool: Tool } union Tool = ${name} ${type}`);
    const a = holding("box", "Saw", SAW);
    expect(codesOf({ a, b: holding("box", "Axe", AXE) })).toEqual(["SHAREABLE_HAS_MISMATCHED_RUNTIME_TYPES"]);
    expect(codesOf({ a, b: holding("crate", "Axe", AXE) })).toEqual([]);
  });
});

describe("a composed directive", () => {
  const composing = (minor, sdl) =>
    v2(`extend schema @link(url: "https://mill.test/own/v1.${minor}", import: ["@own", "Team"]) @composeDirective(name: "@own")
      enum Team { RED } ${sdl}`);

  test("has the definition of its latest version, and the uses of all", () => {
    const a = composing(0, "directive @own(level: Int = 0) on FIELD_DEFINITION type Query { a: Int @own(level: 5) }");
    const b = composing(
      1,
      "directive @own(level: Int = 1, team: Team! = RED) on FIELD_DEFINITION type Query { b: Int @own }",
    );
    const document = print(supergraphOf({ a, b }).document);
    expect(document).toContain("directive @own(level: Int = 1, team: Team! = RED)");
    expect(document).toContain("a: Int @own(level: 5)");
  });

  test("does not hide a type of its specification that a field uses", () => {
    const a = composing(0, "directive @own(team: Team) on FIELD_DEFINITION type Query { team: Team @own }");
    expect(apiOf({ a })).toBe("enum Team { RED } type Query { team: Team }");
  });
});

test.each([
  ["type Query { flour: Int @inaccessible bran: Int }"],
  [v2("type Query { item: Item } interface Item @authenticated { id: ID }", "@authenticated")],
  [v2("type Query { item: Item } interface Item { id: ID @cost(weight: 2) }", "@cost")],
  [v2("type Query { flour: Int @listSize(assumedSize: 2) }", "@listSize")],
  [v2("type Query { sack: Sack } extend type Sack { kilos: Int }")],
  ['type Query { mill: Mill } type Mill @key(fields: "id") { id: ID! @external }'],
])("what only Apollo's composer refuses gets a warning, in case %#", (mill) => {
  expect(() => apolloSupergraph({ mill })).toThrow();
  expect(verdictsOf({ mill })).toEqual(["warning APOLLO_WOULD_REFUSE"]);
});

test("a Federation 1 supergraph does not name an interface's value type to a location that may lack it", () => {
  const file = printSupergraph(
    loadSupergraph(`schema @core(feature: "https://specs.apollo.dev/core/v0.1") @core(feature: "https://specs.apollo.dev/join/v0.1") { query: Query }
      enum join__Graph { A @join__graph(name: "a", url: "") B @join__graph(name: "b", url: "") }
      interface Sack { kilos: Int } type Jute implements Sack { kilos: Int } type Paper implements Sack { kilos: Int plies: Int }
      type Query { a: Sack @join__field(graph: A) b: Sack @join__field(graph: B) paper: Paper @join__field(graph: B) }`),
  );
  expect(file).toContain("@serger__supergraph(version: 2)");
  const plan = (query) => printPlan(planOperation(loadSupergraph(file), { query, variables: {} }).plan);
  expect(plan("{ a { ... on Paper { kilos } } }")).toBe("1 a  a { __typename kilos }");
  expect(plan("{ b { ... on Paper { kilos } } }")).toBe("1 b  b { __typename ... on Paper { kilos } }");
});
