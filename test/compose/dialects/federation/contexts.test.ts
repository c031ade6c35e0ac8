import fc from "fast-check";
import { buildASTSchema, lexicographicSortSchema, printSchema } from "graphql";
import { expect, test } from "vitest";
import { apiSchema } from "../../../../src/supergraph/api-schema.ts";
import { contextIdOf } from "../../../../src/supergraph/contexts.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { apolloSupergraph, composeWithApollo, v2 } from "../../../support/apollo.ts";
import { apiOf, codesOf, composed, supergraphOf } from "../../../support/compose.ts";

const located = (sdl) => v2(sdl, "@context @fromContext");

/** The first choice of each is sound with those of the others. */
const CHOICES = {
  name: ["payer", "pay_er", "2nd"],
  setters: ["Guest Club", "Guest", "Club", "Payer", "Either", "Query", "Query Guest", "Stay", ""],
  reference: ["$NAME", " $ NAME ", "NAME", "$other"],
  selection: [
    "{ code }",
    "code",
    "{ far }",
    "{ purse { code } }",
    "{ purse { codes } }",
    "{ __typename }",
    "{ rate(places: 2) }",
    "... on Guest { code } ... on Club { purse { code } }",
    "... on Guest { code }",
    "... on Guest { code } ... on Guest { code }",
    "... on Payer { code }",
    "{ id }",
    "{ code id }",
    "{ code ... on Guest { code } }",
    "{ purse }",
    "{ it: code }",
    "{ code @skip(if: true) }",
    "{ ...Code }",
    "{ nothing }",
    "{ code",
    "",
  ],
  type: ["String", "String!", "[String]", "ID", 'String = "EUR"'],
  key: ['@key(fields: "id")', '@key(fields: "id", resolvable: false)', ""],
  root: ["", "stay: Stay"],
  elsewhere: ["", "price: Int", "price(in: String): Int", "price(in: String!): Int", 'price(in: String! = "x"): Int'],
};

function schemasOf({ name, setters, reference, selection, type, key, root, elsewhere }) {
  const sets = (setter) => (setters.split(" ").includes(setter) ? `@context(name: "${name}")` : "");
  const far = selection.includes("far") ? "far: String @external" : "";
  const fields = "id: ID! code: String! purse: Purse rate(places: Int): String stay: Stay";
  const field = `${reference.replace("NAME", name)} ${selection}`.trimEnd();
  const inn = `type Query ${sets("Query")} { payers: [Payer] either: Either code: String ${root} }
    interface Payer ${sets("Payer")} { ${fields} } union Either ${sets("Either")} = Guest | Club
    type Guest implements Payer @key(fields: "id") ${sets("Guest")} { ${fields} ${far} }
    type Club implements Payer @key(fields: "id") ${sets("Club")} { ${fields} ${far} }
    type Purse { code: String codes: [String!]! }
    type Stay ${key} ${sets("Stay")} { id: ID! code: String price(in: ${type} @fromContext(field: "${field}")): Int @shareable }`;
  const bank = `type Guest @key(fields: "id") { id: ID! far: String } type Club @key(fields: "id") { id: ID! far: String }
    ${elsewhere && `type Stay @key(fields: "id") { id: ID! @shareable ${elsewhere} @shareable }`}`;
  return { inn: located(inn), bank: located(bank) };
}

function outcomeOf(supergraph, api = apiSchema(supergraph)) {
  const { fromContext } = supergraph.locations.get("inn").types.get("Stay").fields.get("price");
  const taken = fromContext.map((argument) => [argument.name, argument.type, contextIdOf(argument)]);
  return { api: printSchema(lexicographicSortSchema(api)), taken };
}

test("generated contexts get the verdict, the codes and the API schema of Apollo's composer", () => {
  const choose = (options) =>
    fc.oneof(
      { arbitrary: fc.constant(options[0]), weight: options.length > 5 ? 1 : 4 },
      { arbitrary: fc.constantFrom(...options), weight: 2 },
    );
  const choices = fc.record(
    Object.fromEntries(Object.entries(CHOICES).map(([name, options]) => [name, choose(options)])),
  );
  const seen = new Set();
  const property = fc.property(choices, (chosen) => {
    const schemas = schemasOf(chosen);
    const { supergraph, diagnostics } = composed(schemas);
    const { errors, schema, supergraphSdl } = composeWithApollo(schemas);
    const ours = diagnostics.filter(({ severity }) => severity === "error").map(({ code }) => code);
    const theirs = errors?.map(({ extensions }) =>
      extensions.code.replace("SATISFIABILITY_ERROR", "UNSATISFIABLE_QUERY_PATH"),
    );
    seen.add(theirs?.[0] ?? "valid");
    if (theirs) return void expect(ours).toContain(theirs[0]);
    expect(ours).toEqual([]);
    expect(outcomeOf(loadSupergraph(printSupergraph(supergraph)))).toEqual(
      outcomeOf(loadSupergraph(supergraphSdl), buildASTSchema(schema.toAPISchema().toAST())),
    );
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.ORACLE_RUNS ?? 40), unbiased: true, endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining(["valid", "CONTEXT_INVALID_SELECTION", "UNSATISFIABLE_QUERY_PATH"]));
});

const SOUND = schemasOf(Object.fromEntries(Object.entries(CHOICES).map(([name, options]) => [name, options[0]])));
const changed = (from, to) => ({ ...SOUND, inn: SOUND.inn.replace(from, to) });

test("a graph with a context is a file of version 2", () => {
  expect(printSupergraph(supergraphOf(SOUND))).toContain("(version: 2)");
});

test("the directives may be imported under other names, beside a location's own @context", () => {
  const inn = SOUND.inn
    .replace('"@context"', '{ name: "@context", as: "@sets" }')
    .replaceAll("@context(", "@sets(")
    .concat(" directive @context(locale: String) on QUERY");
  const bank = `${SOUND.bank.replace('"@context",', "")} directive @context(locale: String) on QUERY`;
  expect(outcomeOf(supergraphOf({ inn, bank })).taken).toEqual(outcomeOf(supergraphOf(SOUND)).taken);
  expect(apiOf({ inn, bank })).toContain("directive @context(locale: String) on QUERY");
});

test.each([
  ["a selection of two leaves", "CONTEXT_INVALID_SELECTION", changed("{ code }", "{ purse { code codes } }")],
  [
    "a field that an interface has",
    "CONTEXT_NOT_SET",
    changed("type Stay", "interface Priced { price: Int } type Stay implements Priced"),
  ],
  [
    "a requirement of a field that takes a context",
    "UNSATISFIABLE_QUERY_PATH",
    {
      ...SOUND,
      tax: located('type Stay @key(fields: "id") { id: ID! price: Int @external tax: Int @requires(fields: "price") }'),
    },
  ],
  [
    "a context on the mutation root, whose fields are never run for a value",
    "UNSATISFIABLE_QUERY_PATH",
    changed("type Purse", 'type Mutation @context(name: "payer") { code: String book: Stay } type Purse'),
  ],
])("%s is %s", (_, code, locations) => {
  expect(codesOf(locations)).toEqual([code]);
});

test.each(["@authenticated", '@policy(policies: [["staff"]])'])(
  "a field that takes a value under %s needs that rule too",
  (rule) => {
    const inn = SOUND.inn
      .replace('"@context"', '"@context", "@authenticated", "@policy"')
      .replace(/(type Club.*?code: String!)/, `$1 ${rule}`);
    expect(codesOf({ ...SOUND, inn })).toEqual(["MISSING_TRANSITIVE_AUTH_REQUIREMENTS"]);
    expect(codesOf({ ...SOUND, inn: inn.replace("Int @shareable", `Int ${rule}`) })).toEqual([]);
  },
);

test("a path with no context is shown, with the way out", () => {
  expect(composed(changed("either: Either", "stay: Stay")).diagnostics[0].message).toMatchInlineSnapshot(
    `"Stay.price cannot be reached from inn, so the router could not serve \`query { stay { price } }\`. In inn its argument in is "code" of a Club or Guest above it, and this path passes none that can give that. Set the context on a type of every path, or take the field off this one."`,
  );
});

test.each([
  ['context: "inn__payer"', 'context: "inn__other"', /No type sets the context "inn__other"/],
  ["{ code }", "{ coda }", /coda, which is not defined/],
])("Apollo's supergraph is refused if its %s is damaged", (from, to, message) => {
  expect(() => loadSupergraph(apolloSupergraph(SOUND).replace(from, to))).toThrow(message);
});
