/** The same services, behind serger and behind graphql-tools' own gateway, give the same answers. */
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { graphOf } from "../../../support/graph.ts";

// The gateway and its services must share one copy of graphql, which is the one that Node loads.
const require = createRequire(import.meta.url);
const { buildSchema, execute, graphql, parse, print } = require("graphql");
const { stitchSchemas } = require("@graphql-tools/stitch");
const { allStitchingDirectivesTypeDefs, stitchingDirectivesTransformer } =
  require("@graphql-tools/stitching-directives").stitchingDirectives();

const PARCELS = [1, 2].map((n) => ({
  __typename: "Parcel",
  code: `p${n}`,
  grams: n * 100,
  price: ({ in: currency }) => (currency === "EUR" ? n : n * 10),
  owner: { id: `o${n}`, zone: `z${n}` },
}));

const parcels = {
  sdl: `type Parcel @key(selectionSet: "{ code }") { code: ID! grams: Int price(in: String): Int owner: Owner }
    type Owner { id: ID! zone: String }
    type Query { top: [Parcel] parcels(codes: [ID!]!): [Parcel]! @merge(keyField: "code") }`,
  root: { top: PARCELS, parcels: ({ codes }) => codes.map((wanted) => PARCELS.find(({ code }) => code === wanted)) },
};

/** With its keys in order, so that two gateways' arguments compare. */
const show = (value) =>
  JSON.stringify(value, (_, part) =>
    part && typeof part === "object" && !Array.isArray(part) ? Object.fromEntries(Object.entries(part).sort()) : part,
  ).replaceAll('"', "");

/** The arguments of a call for many keys, as they concern key `n`. `tags` is a constant list. */
function share(value, n, name) {
  if (Array.isArray(value) && name !== "tags") return value[n];
  if (!value || typeof value !== "object" || name === "tags") return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, share(member, n, key)]));
}

/** A service whose fields say what its resolver was given. */
function post(query, { key = "{ code }", needs = "{ grams }" } = {}) {
  const parcel = (given) => ({ __typename: "Parcel", given: show(given), postage: show(given) });
  return {
    sdl: `scalar _Key enum Speed { FAST } input Size { weight: Int } input OwnerKey { id: ID! zone: String }
      input Key { code: ID grams: Int owner: OwnerKey size: Size } input Batch { keys: [Key!]! speed: Speed tags: [String] }
      type Parcel ${key && `@key(selectionSet: "${key}")`} { code: ID! given: String postage: String @computed(selectionSet: """${needs}""") }
      union Entity = Parcel type Query { late: Parcel ${query} }`,
    root: { late: { code: "p2" }, one: parcel, many: (given) => PARCELS.map((_, n) => parcel(share(given, n))) },
  };
}

async function bothAnswers(locations, query) {
  const declared = Object.entries(locations).map(([name, { sdl, root }]) => [
    name,
    { sdl: `${allStitchingDirectivesTypeDefs}\n${sdl}`, root },
  ]);
  const subschemas = declared.map(([, { sdl, root }]) => {
    const schema = buildSchema(sdl);
    const executor = async ({ document, variables }) =>
      JSON.parse(
        JSON.stringify(await graphql({ schema, source: print(document), variableValues: variables, rootValue: root })),
      );
    return { schema, executor };
  });
  const schema = stitchSchemas({ subschemas, subschemaConfigTransforms: [stitchingDirectivesTransformer] });
  const theirs = JSON.parse(JSON.stringify(await execute({ schema, document: parse(query) })));
  return [await graphOf(Object.fromEntries(declared)).ask(query), theirs];
}

test.each([
  ["many(keys: [_Key!]!): [Parcel]! @merge"],
  ["many(keys: [_Key!]!): [Entity]! @merge"],
  ["many(keys: [Key!]!): [Parcel]! @merge"],
  ["one(key: _Key!): Parcel @merge"],
  ["one(key: Key!): Parcel @merge"],
  ['many(codes: [ID!]!): [Parcel]! @merge(keyField: "code")'],
  ['one(code: ID!): Parcel @merge(keyField: "code")'],
  ['many(ids: [ID!]!): [Parcel]! @merge(keyField: "code")', { key: "" }],
  ['many(speed: Speed, keys: [Key!]!): [Parcel]! @merge(keyArg: "keys")'],
  ['many(speed: String, keys: [Key!]!): [Parcel]! @merge(keyArg: "keys", additionalArgs: "speed: \\"a ]] $b\\"")'],
  ['many(input: Batch): [Parcel]! @merge(keyArg: "input.keys")'],
  [
    'many(input: Batch): [Parcel]! @merge(keyArg: "input.keys", additionalArgs: "input: { speed: FAST, tags: [\\"a\\"] }")',
  ],
  ['many(keys: [Key!]!): [Parcel]! @merge(key: ["code", "size.weight:grams"])'],
  ['one(key: _Key): Parcel @merge(key: ["id:code", "grams"])'],
  ['many(input: Batch): [Parcel]! @merge(argsExpr: "input: { keys: [[$key]], speed: FAST }")'],
  ['many(keys: [Key!]!): [Parcel]! @merge(argsExpr: "keys: [[{ code: $key.code, size: { weight: $key.grams } }]]")'],
  ['many(codes: [ID!]!, grams: [Int]): [Parcel]! @merge(argsExpr: "codes: [[$key.code]], grams: [[$key.grams]]")'],
  [
    'one(code: ID!, grams: Int, speed: Speed): Parcel @merge(argsExpr: "code: $key.code, grams: $key.grams, speed: FAST")',
  ],
  ["many(keys: [Key!]!): [Parcel]! @merge", { key: "{ owner { id } }", needs: "{ owner { zone } }" }],
  ["many(keys: [_Key!]!): [Parcel]! @merge", { needs: '{ euros: price(in: "EUR") pounds: price(in: "GBP") }' }],
  ["many(keys: [_Key!]!): [Parcel]! @merge", { key: "" }],
])("%s %j is given what graphql-tools gives it", async (query, settings = undefined) => {
  const [ours, theirs] = await bothAnswers({ parcels, post: post(query, settings) }, "{ top { code postage } }");
  expect(theirs.data.top[1].postage).toMatch(/p2|o2|200/);
  expect(ours).toEqual(theirs);
});

test.each(["{ top { given } }", "{ top { postage grams } }", "{ late { postage owner { zone } } }"])(
  "%s is answered alike",
  async (query) => {
    const [ours, theirs] = await bothAnswers({ parcels, post: post("one(key: Key!): Parcel @merge") }, query);
    expect(theirs.errors).toBeUndefined();
    expect(ours).toEqual(theirs);
  },
);

test("@canonical chooses descriptions, and the location of a root field", async () => {
  const service = (name, onType, onField) => ({
    sdl: `"${name}" type Van ${onType} { "${name}" id: ID "${name}" seats: Int ${onField} }
      type Query { who: String ${onType} ${name}: Van }`,
    root: { who: name },
  });
  const [ours, theirs] = await bothAnswers(
    { a: service("a", "", ""), b: service("b", "@canonical", ""), c: service("c", "", "@canonical") },
    '{ who __type(name: "Van") { description fields { description } } }',
  );
  expect(theirs.data).toEqual({
    who: "b",
    __type: { description: "b", fields: [{ description: "b" }, { description: "c" }] },
  });
  expect(ours).toEqual(theirs);
});
