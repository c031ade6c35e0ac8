import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printApiSchema } from "../../../src/supergraph/api-schema.ts";
import { printFieldSet } from "../../../src/supergraph/field-set.ts";
import { loadSupergraph, printSupergraph, SupergraphError } from "../../../src/supergraph/file/index.ts";
import { apolloSupergraph, v2 } from "../../support/apollo.ts";
import { damage } from "../damage.ts";

const load = (schemas) => loadSupergraph(apolloSupergraph(schemas));
const typeAt = (supergraph, location, type) => supergraph.locations.get(location).types.get(type);
const fieldAt = (supergraph, location, type, field) => typeAt(supergraph, location, type).fields.get(field);
const outline = (supergraph, location) =>
  [...supergraph.locations.get(location).types.values()]
    .map(({ type, fields, members }) => {
      const names = [...fields].map(([name, { external }]) => (external ? `(${name})` : name));
      return `${type}: ${[...names, ...members].sort().join(" ")}`;
    })
    .sort();

const nursery = apolloSupergraph({
  garden: v2(`
    type Query { find: [Item] @shareable }
    union Item = Plant | Pot
    type Pot { litres: Int @tag(name: "public") }
    interface Living @key(fields: "id") { id: ID! }
    type Plant implements Living @key(fields: "id") { id: ID! height: Int secret: Int @inaccessible }`),
  shop: v2(`
    type Query { find: [Item] @shareable }
    union Item = Plant
    type Plant @key(fields: "id") { id: ID! height: Int @external postage: Int @requires(fields: "height") }`),
  vet: v2(`type Living @key(fields: "id") @interfaceObject { id: ID! healthy: Boolean }`),
});

describe("join 0.3 and later", () => {
  const supergraph = loadSupergraph(nursery);

  test("each location has its types, fields and members", () => {
    expect(outline(supergraph, "garden")).toEqual([
      "Item: Plant Pot",
      "Living: Plant id",
      "Plant: height id secret",
      "Pot: litres",
      "Query: find",
    ]);
    expect(outline(supergraph, "shop")).toEqual(["Item: Plant", "Plant: (height) id postage", "Query: find"]);
    expect(outline(supergraph, "vet")).toEqual(["Living: healthy id", "Query: "]);
    expect(typeAt(supergraph, "vet", "Living").kind).toBe("interfaceObject");
    expect(printFieldSet(fieldAt(supergraph, "shop", "Plant", "postage").requires.fields)).toBe("height");
    expect(fieldAt(supergraph, "shop", "Query", "find").commonMembers).toBe(true);
  });

  test("clients see no plumbing, tag or inaccessible field", () => {
    expect(printApiSchema(supergraph)).not.toMatch(/@|join|link|secret/);
  });

  test("the specifications may be renamed", () => {
    const renamed = nursery
      .replaceAll("join__", "glue__")
      .replace(/(join\/v0\.\d")/, '$1, as: "glue"')
      .replaceAll("@inaccessible", "@private")
      .replace(/(inaccessible\/v0\.\d")/, '$1, import: [{ name: "@inaccessible", as: "@private" }]');
    expect(printSupergraph(loadSupergraph(renamed))).toBe(printSupergraph(supergraph));
  });

  test("a key that is not resolvable gives no resolver", () => {
    const stub = load({
      a: v2(`type Query { t: T } type T @key(fields: "id", resolvable: false) { id: ID! }`),
      b: v2(`type T @key(fields: "id") @key(fields: "x") { id: ID! x: Int }`),
    });
    expect(typeAt(stub, "a", "T").resolvers).toEqual([]);
    expect(typeAt(stub, "b", "T").resolvers.map(({ key }) => printFieldSet(key))).toEqual(["id", "x"]);
  });

  test("an override moves a field, but for a key, and a label marks both sides", () => {
    const moved = load({
      a: v2(
        `type Query { t: T } type T @key(fields: "id") @key(fields: "n") { id: ID! n: ID x: Int y: Int } extend type T implements I interface I { x: Int }`,
      ),
      b: v2(`type T @key(fields: "id") {
        id: ID! n: ID @override(from: "a") x: Int @override(from: "a") y: Int @override(from: "a", label: "percent(5)") }`),
    });
    expect(outline(moved, "a")).toContain("T: (x) id n y");
    expect(fieldAt(moved, "a", "T", "y").label).toEqual({ name: "percent(5)", on: false });
    expect(fieldAt(moved, "b", "T", "y").label).toEqual({ name: "percent(5)", on: true });
  });
});

test("in join 0.2 a union has the members that its location defines", () => {
  const old = nursery.replace(/join\/v0\.\d/, "join/v0.2").replace(/^ +@join__unionMember.*\n/gm, "");
  expect(outline(loadSupergraph(old), "shop")).toContain("Item: Plant");
  expect(outline(loadSupergraph(old), "garden")).toContain("Item: Plant Pot");
});

const firstVersion = readFileSync(new URL("fixtures/join-0.1.graphql", import.meta.url), "utf8");

test("in join 0.1 a location has what it can reach, and what its directives select", () => {
  const supergraph = loadSupergraph(firstVersion);
  expect(outline(supergraph, "garden")).toEqual([
    "Bed: row",
    "Mutation: water",
    "Plant: bed id name size",
    "Query: plant",
    "Size: height",
  ]);
  expect(outline(supergraph, "shop")).toEqual([
    "Item: Plant Pot",
    "Plant: (name) (size) id postage",
    "Pot: litres",
    "Query: offer stock",
    "Size: height",
  ]);
  expect(printApiSchema(supergraph)).not.toMatch(/@|join|core/);
});

describe("what serger does not implement is refused by name", () => {
  const withDirective = (use) => apolloSupergraph({ a: v2(`type Query { x: Int ${use} }`, use.replace(/\(.*/, "")) });
  const linking = (link) => nursery.replace("schema\n", `schema ${link}\n`);

  test.each([
    ["authenticated/v0.2", withDirective("@authenticated").replace("authenticated/v0.1", "authenticated/v0.2")],
    [
      "connect/v0.4",
      linking('@join__directive(graphs: [SHOP], name: "link", args: { url: "https://specs.apollo.dev/connect/v0.4" })'),
    ],
    ["https://acme.test/guard/v1.0", linking('@link(url: "https://acme.test/guard/v1.0", for: SECURITY)')],
    ["https://acme.test/cache/v1.0", linking('@link(url: "https://acme.test/cache/v1.0", for: EXECUTION)')],
    ["mesh/spec", linking('@link(url: "https://the-guild.dev/graphql/mesh/spec/v1.0", import: ["@transport"])')],
    ["join/v0.9", nursery.replace(/join\/v0\.\d/, "join/v0.9")],
  ])("%s", (name, file) => {
    expect(() => loadSupergraph(file)).toThrow(new RegExp(`^line \\d+: serger does not .*${name}`));
  });

  test("but a link with no purpose is only hidden", () => {
    expect(loadSupergraph(linking('@link(url: "https://acme.test/notes/v1.0")')).locations.size).toBe(3);
  });
});

test.each([
  ["0.1", firstVersion],
  ["0.5", nursery],
])("a damaged file of join %s gives a usable supergraph or a SupergraphError", (_, file) => {
  const property = fc.property(damage(file), (text) => {
    try {
      const printed = printSupergraph(loadSupergraph(text));
      expect(() => loadSupergraph(printed)).not.toThrow();
    } catch (error) {
      if (!(error instanceof SupergraphError)) throw error;
      expect(error.message).not.toMatch(/Cannot read prop|is not a function|is not iterable/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
