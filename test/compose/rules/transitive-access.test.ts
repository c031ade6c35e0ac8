import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../../src/config/config.ts";
import { readInputs } from "../../../src/router/supergraphs/inputs.ts";
import { buildSupergraph } from "../../../src/router/supergraphs/supergraph.ts";
import { printSupergraph } from "../../../src/supergraph/file/index.ts";
import { v2 } from "../../support/apollo.ts";
import { codesOf, composed, supergraphOf } from "../../support/compose.ts";
import { folderWith } from "../../support/folder.ts";
import { graphOf } from "../../support/graph.ts";

const CODE = "MISSING_TRANSITIVE_AUTH_REQUIREMENTS";
const guarded = (sdl) => v2(sdl, "@authenticated @requiresScopes @policy");
const scopes = (...sets) => `@requiresScopes(scopes: ${JSON.stringify(sets)})`;
const policy = (...sets) => `@policy(policies: ${JSON.stringify(sets)})`;

const payroll = (onWage, onTax, onType = "") => ({
  staff: guarded(`type Query { cook: Cook } type Cook @key(fields: "id") { id: ID! wage: Int ${onWage} }`),
  tax: guarded(
    `type Cook @key(fields: "id") ${onType} { id: ID! wage: Int @external tax: Int @requires(fields: "wage") ${onTax} }`,
  ),
});
const leaksIn = (locations) =>
  composed(locations).diagnostics.map(({ severity, coordinate }) => `${severity} ${coordinate}`);

test.each([
  ["@authenticated", ""],
  ["@authenticated", policy(["hr"])],
  [scopes(["pay"]), "@authenticated"],
  [scopes(["pay", "hr"]), scopes(["pay"])],
  [scopes(["pay"]), scopes(["pay"], ["hr"])],
  [scopes(["pay"]), policy(["pay"])],
  [policy(["pay"]), scopes(["pay"])],
])("a requirement under %s is refused for a field under '%s'", (onWage, onTax) => {
  expect(codesOf(payroll(onWage, onTax))).toEqual([CODE]);
});

test.each([
  ["@authenticated", "@authenticated", ""],
  ["@authenticated", scopes(["pay"]), ""],
  ["@authenticated", "", "@authenticated"],
  [scopes(["pay"], ["hr"]), scopes(["hr", "tax"]), ""],
  [scopes(["pay", "hr"], ["boss"]), scopes(["pay"], ["boss"]), scopes(["hr"])],
  [policy(["pay"]), policy(["pay", "hr"]), ""],
])("a requirement under %s is allowed for a field under '%s' of a type under '%s'", (onWage, onTax, onType) => {
  expect(codesOf(payroll(onWage, onTax, onType))).toEqual([]);
});

test("the error names both fields, the rule and the way out", () => {
  expect(composed(payroll(scopes(["pay", "hr"], ["boss"]), "")).diagnostics).toMatchObject([
    {
      message:
        "tax is sent Cook.wage to resolve Cook.tax. Clients need the scopes pay and hr, or boss to read the first, but not the second. So it could give the first away. Put the same access rule on Cook.tax.",
      sites: [{ location: "tax" }, { location: "staff" }],
    },
  ]);
});

test("a chain is followed through a hidden field, which by itself is only a warning", () => {
  const net = (rule) =>
    guarded(`type Cook @key(fields: "id") { id: ID! tax: Int @external net: Int @requires(fields: "tax") ${rule} }`);
  const hidden = payroll("@authenticated", "@inaccessible");
  expect(leaksIn({ ...hidden, net: net("") })).toEqual(["warning Cook.tax", "error Cook.net"]);
  expect(leaksIn({ ...hidden, net: net("@authenticated") })).toEqual(["warning Cook.tax"]);
});

test.each(["post { name }", "post { ... on Desk { name } }"])(
  "%s gives away a guarded type of the interface",
  (fields) => {
    const types = (rule, external = "") => `interface Post { name: String }
    type Desk implements Post ${external} { name: String } type Safe implements Post ${rule} ${external} { name: String }`;
    const locations = {
      staff: guarded(
        `type Query { cook: Cook } type Cook @key(fields: "id") { id: ID! post: Post } ${types("@authenticated")}`,
      ),
      signs:
        guarded(`type Cook @key(fields: "id") { id: ID! post: Post @external sign: String @requires(fields: "${fields}") }
      ${types("", "@external")}`),
    };
    expect(leaksIn(locations)).toEqual(["error Cook.sign"]);
  },
);

test("the @require of Composite Schemas is held to it too", () => {
  const locations = {
    staff: "type Query { cook(id: ID!): Cook @lookup } type Cook { id: ID! wage: Int @authenticated }",
    tax: `type Query { taxed(id: ID!): Cook @lookup } type Cook { id: ID! tax(wage: Int @require(field: "wage")): Int }`,
  };
  expect(codesOf(locations)).toEqual([CODE]);
});

test.each(["@requiresScopes(scopes: [])", "@policy(policies: [])"])(
  "%s admits nobody, with a warning",
  async (rule) => {
    const sdl = `type Query { soup: Int ${rule} }`;
    expect(composed({ kitchen: sdl }).diagnostics).toMatchObject([
      { code: "ACCESS_RULE_EMPTY", message: expect.stringMatching(/no client passes it. Apollo's router admits/) },
    ]);
    const { ask } = graphOf({ kitchen: { sdl, root: { soup: 1 } } });
    for (const scopes of [undefined, [], ["all"]])
      expect((await ask("{ soup }", {}, { scopes })).data).toEqual({ soup: null });
  },
);

describe("the rules under access", () => {
  async function build(yaml, files) {
    const config = loadConfig({ config: join(folderWith({ "serger.yaml": yaml, ...files }), "serger.yaml") });
    return buildSupergraph(await readInputs(config), config);
  }
  const composing = (access, { staff, tax }) =>
    build(
      `locations:
        staff: { url: "https://staff.test/", schema: staff.graphql }
        tax: { url: "https://tax.test/", schema: tax.graphql }\naccess: { ${access} }`,
      { "staff.graphql": staff, "tax.graphql": tax },
    );

  test("may not guard what an open field requires", async () => {
    await expect(composing("Cook.wage: authenticated", payroll("", ""))).rejects.toThrow(
      "access: tax is sent Cook.wage to resolve Cook.tax",
    );
  });

  test("may guard the field that requires", async () => {
    expect((await composing("Cook.tax: authenticated", payroll("@authenticated", ""))).warnings).toEqual([]);
  });

  test("silence the warning of a ready-made supergraph that leaks", async () => {
    const safe = supergraphOf(payroll("@authenticated", "@authenticated"));
    const files = {
      "old.graphql": printSupergraph({ ...safe, access: new Map([["Cook.wage", safe.access.get("Cook.wage")]]) }),
    };
    expect((await build("supergraph: old.graphql", files)).warnings).toMatchObject([
      { code: CODE, severity: "warning" },
    ]);
    expect((await build("supergraph: old.graphql\naccess: { Cook.tax: authenticated }", files)).warnings).toEqual([]);
  });
});
