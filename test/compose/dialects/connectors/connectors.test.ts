import { describe, expect, test } from "vitest";
import { apiOf, codesOf, composed } from "../../../support/compose.ts";
import { BOATS, connect, connected } from "../../../support/connectors.ts";

const GET = 'GET: "/"';
const TYPES = "type Hut { id: ID! beds: Int }";
const hut = (...given) => `${TYPES} type Query { hut(id: ID): Hut ${connect(...given)} }`;
const boat = (...given) => `type Boat @key(fields: "id") ${connect(...given)} { id: ID! litres: Int }`;
const header = (entry) => hut(`${GET} headers: [${entry}]`, "id beds");

/** `‸` marks where the first diagnostic must point. */
function expectFault(marked, code, message, source) {
  const text = connected(marked, source);
  const lines = text.slice(0, text.indexOf("‸")).split(/\r?\n/);
  const [first] = composed({ boats: BOATS, depot: text.replace("‸", "") }).diagnostics;
  expect(first).toMatchObject({ code, message: expect.stringContaining(message) });
  if (text.includes("‸")) expect(first.sites[0]).toMatchObject({ line: lines.length, column: lines.at(-1).length + 1 });
}

describe("a fault in a mapping shows its line and column", () => {
  test.each([
    [hut(GET, 'id "b\\"eds" x: \n ‸1'), "MAPPING_INVALID_SYNTAX", "$( )"],
    [
      `${TYPES} type Query { hut: Hut @connect(source: "api", http: { ${GET} }, selection: """\r\n    id # \\""" \r\n\r\n      ‸bdes\r\n    """) }`,
      "MAPPING_TYPE_MISMATCH",
      "Did you mean beds?",
    ],
    [hut('GET: "/\\u00e9/{$args.‸di}"', "id beds"), "MAPPING_INVALID_VARIABLE", "$args has no di"],
    [
      `${TYPES} type Query { hut: Hut @connect(http: { GET: "http://a.test/{‸$this.id}" }, selection: "id beds") }`,
      "MAPPING_INVALID_VARIABLE",
      "no $this here",
    ],
    [hut('GET: "/{‸$status}"', "id beds"), "MAPPING_INVALID_VARIABLE", "no $status here"],
    [hut('GET: "/{$args.id‸"', "id beds"), "MAPPING_INVALID_SYNTAX", 'Expected "}"'],
    [hut(GET, "id beds: $response.headers.‸ETag"), "MAPPING_INVALID_VARIABLE", "lower case"],
    [hut(GET, "‸$.item"), "MAPPING_TYPE_MISMATCH", "its fields must be selected"],
    [hut(GET, "id ‸beds { count }"), "MAPPING_TYPE_MISMATCH", "is given an object"],
    [hut(GET, "id ‸beds: $.n->toString"), "MAPPING_TYPE_MISMATCH", "is given a string"],
    [`${hut(GET, "id beds ‸next { id }")} extend type Hut { next: Hut }`, "MAPPING_TYPE_MISMATCH", "already inside"],
    [
      `${hut(GET, "id beds ‸near { id }")} union U = Hut extend type Hut { near: U }`,
      "MAPPING_TYPE_MISMATCH",
      "connect/v0.4",
    ],
    [boat('GET: "/{$this.‸key}"', "id litres"), "CONNECTOR_INVALID_KEY", "Boat has no field key"],
    [boat(`${GET} body: "$batch.id"`, "‸litres"), "CONNECTOR_INVALID_KEY", "must give id"],
  ])("%#", (...given) => expectFault(...given));

  test("also in a source", () => {
    expectFault(hut(GET, "id beds"), "MAPPING_INVALID_VARIABLE", "no $conf", { http: 'queryParams: "a: ‸$conf.a"' });
  });
});

test.each([
  [`${hut(GET, "id beds")} extend type Query { ‸other: Int }`, "CONNECTOR_MISSING", "No connector gives Query.other"],
  [hut(GET, "id"), "CONNECTOR_MISSING", "No connector gives Hut.beds"],
  [`${hut(GET, "id beds")} ‸type Subscription { a: Int }`, "UNSUPPORTED_FEATURE", "cannot have subscriptions"],
  [`${hut(GET, "id beds")} interface I { a: Int ‸${connect(GET, "$")} }`, "INVALID_GRAPHQL", "only on an object type"],
  [hut(GET, "id beds", "entity: ‸1"), "INVALID_GRAPHQL", "at entity"],
  [hut(`${GET} POST: "/"`, "id beds"), "CONNECTOR_INVALID", "just one of GET, POST"],
  [
    `${hut(GET, "id beds")} type Mutation { close: Boolean ‸@connect(source: "api", selection: "$(true)") }`,
    "CONNECTOR_INVALID",
    "just one of GET, POST",
  ],
  [hut('GET: ‸"http://a.test/"', "id beds"), "CONNECTOR_INVALID", "is absolute"],
  [hut(GET, "id beds").replace('"api"', '‸"apy"'), "CONNECTOR_INVALID", "Did you mean api?"],
  [hut(GET, "id beds").replace('source: "api",', ""), "CONNECTOR_INVALID", "is relative"],
  [
    hut('GET: "http://{$args.id}.test/"', "id beds").replace('source: "api",', ""),
    "CONNECTOR_INVALID",
    "no client may choose the host",
  ],
  [
    hut('GET: "http://a.test{$args.id}"', "id beds").replace('source: "api",', ""),
    "CONNECTOR_INVALID",
    "no client may choose the host",
  ],
  [header('{ name: "Host", value: "{$args.id}" }'), "CONNECTOR_INVALID", "no client may choose it"],
  [
    header('{ name: "a", value: "" }, ‸{ name: "Content-Length", value: "1" }'),
    "CONNECTOR_INVALID",
    "no header that a connector may send",
  ],
  [header('{ name: "accept", from: "accept" }'), "CONNECTOR_INVALID", "cannot be copied"],
  [header('{ name: "a" }'), "CONNECTOR_INVALID", 'either "from" or "value"'],
  [header('{ name: "a", from: "a" }, ‸{ name: "A", from: "b" }'), "CONNECTOR_INVALID", "set twice"],
  [boat('GET: "/{$this.id}" body: "$batch.id"', "id litres"), "CONNECTOR_INVALID_KEY", "both $this and $batch"],
  [`type Query { a(id: ID): Int ${connect(GET, "$", "entity: true")} }`, "CONNECTOR_INVALID_KEY", "returns one object"],
  [
    `${hut(GET, "id beds")} extend type Query { ids: [Hut] ${connect(GET, "id")} }`,
    "UNSATISFIABLE_QUERY_PATH",
    "only from a connector that selects it",
  ],
])("composition refuses case %#", (...given) => expectFault(...given));

test("a location with connectors cannot set a context", () => {
  const depot = connected(`${hut(GET, "id beds")} extend type Hut @federation__context(name: "hut")`);
  expect(composed({ depot }).diagnostics).toMatchObject([{ message: expect.stringContaining("cannot use a context") }]);
});

test("a key that no connector serves is refused where another location needs it", () => {
  const depot = connected(
    `type Boat @key(fields: "id") { id: ID! litres: Int } type Query { full: Boat ${connect(GET, "id litres")} }`,
  );
  expect(codesOf({ depot })).toEqual(["CONNECTOR_MISSING"]);
  expect(codesOf({ boats: BOATS, depot })).toEqual(["CONNECTOR_MISSING", "UNSATISFIABLE_QUERY_PATH"]);
});

test("an empty selection takes each scalar by its name, with a warning", () => {
  const { supergraph, diagnostics } = composed({ depot: connected(hut(GET, "")) });
  expect(diagnostics).toMatchObject([{ severity: "warning", message: expect.stringContaining('read as "id beds"') }]);
  expect(supergraph.locations.get("depot").rest.connectors[0].selection).toBe("id beds");
});

test("a type's connector that reads no key is never called, so it gives no field", () => {
  const depot = connected(`${boat(GET, "id litres")} type Query { a: Int ${connect(GET, "$")} }`);
  expect(composed({ boats: BOATS, depot }).diagnostics).toContainEqual(
    expect.objectContaining({ severity: "error", message: expect.stringContaining("No connector gives Boat.litres") }),
  );
});

test("the directives may be renamed and declared, the roots too, and clients see none of it", () => {
  const depot = `schema @link(url: "https://specs.apollo.dev/connect/v0.1", as: "http")
      @http__source(name: "api", http: { baseURL: "http://a.test" }) { query: Root }
    directive @http(source: String, http: http__HTTP, selection: String!) on FIELD_DEFINITION
    input http__HTTP { GET: String }
    type Root { a: Int @http(source: "api", http: { GET: "/" }, selection: "$") }`;
  expect(apiOf({ depot })).toBe("type Query { a: Int }");
});
