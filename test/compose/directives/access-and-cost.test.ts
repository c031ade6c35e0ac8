import { expect, test } from "vitest";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { apolloSupergraph, v2 } from "../../support/apollo.ts";
import { apiOf, codesOf, composed, supergraphOf } from "../../support/compose.ts";

const IMPORTS = "@authenticated @requiresScopes @policy @cost @listSize";
const sdl = `type Hut @authenticated @cost(weight: 2) { id: ID @policy(policies: [["owner"], ["warden"]]) }
  type Query {
    huts(first: Int @cost(weight: 3)): [Hut] @requiresScopes(scopes: [["a", "b"]]) @listSize(slicingArguments: ["first"])
  }`;
const accessAndCostIn = ({ access, weights, listSizes }) =>
  [access, weights, listSizes].map((map) => Object.fromEntries(map));
const scopes = (...anyOf) => ({ needs: "scopes", anyOf });
const expected = [
  {
    Hut: [scopes([])],
    "Hut.id": [{ needs: "policies", anyOf: [["owner"], ["warden"]] }],
    "Query.huts": [scopes(["a", "b"])],
  },
  { Hut: 2, "Query.huts(first:)": 3 },
  { "Query.huts": { slicing: ["first"], sized: [], requireOne: true } },
];
const declared = `directive @authenticated on OBJECT directive @requiresScopes(scopes: [[String!]!]!) on FIELD_DEFINITION ${sdl}`;
const renamed = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: [{ name: "@authenticated", as: "@auth" }])
  ${sdl.replace("@authenticated", "@auth").replace(/@(cost|listSize|requiresScopes|policy)/g, "@federation__$1")}`;

test.each([
  ...["stitch", "federation", "composite", "bramble"].flatMap((dialect) => [
    [dialect, { dialect, sdl }],
    [`${dialect}, declared`, { dialect, sdl: declared }],
  ]),
  ["Federation 2", v2(sdl, IMPORTS)],
  ["Federation 2, renamed", renamed],
  ["another name", { sdl: sdl.replace("@authenticated", "@member"), directiveNames: { authenticated: "member" } }],
])("%s has rules and costs, which clients do not see and the file keeps", (_, a) => {
  const supergraph = supergraphOf({ a });
  expect(accessAndCostIn(supergraph)).toEqual(expected);
  expect(accessAndCostIn(loadSupergraph(printSupergraph(supergraph)))).toEqual(expected);
  expect(apiOf({ a })).not.toContain("@");
});

test.each([v2(sdl, IMPORTS), renamed])("so has Apollo's supergraph %#", (a) => {
  expect(accessAndCostIn(loadSupergraph(apolloSupergraph({ a })))).toEqual(expected);
});

test("a file is of version 2 only if it has a policy", () => {
  const fileOf = (a) => printSupergraph(supergraphOf({ a }));
  expect(fileOf(sdl)).toContain("(version: 2)");
  expect(fileOf(sdl.replace(/@policy\(.*\)/, ""))).toContain("(version: 1)");
});

test("a rule in Apollo's supergraph is enforced even if its link is gone", () => {
  const file = apolloSupergraph({ a: v2(sdl, IMPORTS) }).replace(/@link\(url: "[^"]*(authenticated|policy).*/g, "");
  expect(accessAndCostIn(loadSupergraph(file))).toEqual(expected);
});

test("all rules on one element hold, from every location and overlay, and the highest cost counts", () => {
  const field = (uses) => `type Query { x: [Int] ${uses} }`;
  const supergraph = supergraphOf({
    a: field('@requiresScopes(scopes: [["a"], ["b"]]) @cost(weight: 9) @listSize(assumedSize: 1)'),
    b: {
      files: {
        "b.graphql": field('@requiresScopes(scopes: "c") @cost(weight: 1) @listSize(assumedSize: 5)'),
        "overlay.graphql": 'extend type Query @requiresScopes(scopes: [["d"]]) extend type Query @authenticated',
      },
    },
  });
  expect(accessAndCostIn(supergraph)).toMatchObject([
    { "Query.x": [scopes(["a"], ["b"]), scopes(["c"])], Query: [scopes([]), scopes(["d"])] },
    { "Query.x": 9 },
    { "Query.x": { assumed: 5 } },
  ]);
});

test.each([
  ['@requiresScopes(scopes: ["a", "b"])', "asks for both"],
  ["@requiresScopes(scopes: [[1]])", "lists of scopes"],
  ['@policy(policies: ["a", "b"])', "lists of policies"],
  ['@cost(weight: "dear")', "a number"],
  ["@listSize(assumedSize: -1)", "a whole number"],
  ['@listSize(slicingArguments: "frist")', 'slices by "frist"'],
  ['@listSize(sizedFields: "itmes")', 'sizes "itmes"'],
])("%s is an error", (use, message) => {
  expect(composed({ a: `type Query { x(first: Int): Query ${use} }` }).diagnostics).toMatchObject([
    { code: "INVALID_GRAPHQL", message: expect.stringContaining(message) },
  ]);
});

test("a location's own directive of such a name is left to it, with a warning if it is about access", () => {
  const own = `directive @cost(complexity: Int) on FIELD_DEFINITION directive @authenticated(realm: String) on FIELD_DEFINITION
    type Query { x: Int @cost(complexity: 5) @authenticated }`;
  expect(codesOf({ a: own })).toEqual(["SECURITY_DIRECTIVE_NOT_ENFORCED"]);
  expect(accessAndCostIn(supergraphOf({ a: own }))).toEqual([{}, {}, {}]);
});

const policy = (type, policies) => `directive @policy(policies: ${type}) on FIELD_DEFINITION
  type Query { x: Int @policy(policies: ${policies}) }`;

test.each([
  ["alone", {}],
  ["among Federation's", { b: v2("type Query { y: Int }") }],
])("a plain service's @policy that takes one list is its own, %s", (_, others) => {
  for (const policies of ['["staff"]', '["staff", "owner"]', '"staff"']) {
    const locations = { a: policy("[String!]", policies), ...others };
    expect(codesOf(locations)).toEqual(["SECURITY_DIRECTIVE_NOT_ENFORCED"]);
    expect(supergraphOf(locations).access.size).toBe(0);
  }
});

test.each([
  ["declared in Federation's form", policy("[[String!]!]!", '[["staff"]]')],
  ["imported", v2(policy("[String!]", '"staff"'), "@policy")],
  ["named in directiveNames", { sdl: policy("[String!]", '"staff"'), directiveNames: { policy: "policy" } }],
])("a @policy that is %s is enforced", (_, a) => {
  expect(supergraphOf({ a }).access.get("Query.x")).toEqual([{ needs: "policies", anyOf: [["staff"]] }]);
});
