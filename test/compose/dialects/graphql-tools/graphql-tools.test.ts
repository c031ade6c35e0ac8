import { expect, test } from "vitest";
import { readSources } from "../../../../src/compose/compose.ts";
import { USUAL_ROOTS } from "../../../../src/compose/read/roots.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { apiOf, codesOf, composed, inputsOf, supergraphOf } from "../../../support/compose.ts";
import { errorsOf, graphOf, planOf } from "../../../support/graph.ts";

const parcels = `type Parcel { code: ID! grams: Int owner: Owner } type Owner { id: ID! }
  type Query { top: [Parcel] parcel(code: ID!): Parcel @merge(keyField: "code") }`;
const post = (
  query,
  needs = "{ grams }",
) => `scalar _Key input Key { code: ID! grams: Int } input Batch { keys: [Key!]! zone: Int }
  type Parcel @key(selectionSet: "{ code }") { code: ID! late: Boolean postage: Int @computed(selectionSet: "${needs}") }
  type Query { _sdl: String ${query} }`;
const NESTED = 'find(input: Batch): [Parcel]! @merge(keyArg: "input.keys", additionalArgs: "input: { zone: 2 }")';

test("what a computed field needs is fetched and sent only for it", () => {
  expect(planOf({ parcels, post: post(NESTED) }, "{ top { late } }")).toMatchInlineSnapshot(`
    "
    1 parcels  top { code }
    2 post     find(input: {zone: 2, keys: {code: $.code}}) { late }  # after 1
    "
  `);
  expect(planOf({ parcels, post: post(NESTED) }, "{ top { late postage } }")).toMatchInlineSnapshot(`
    "
    1 parcels  top { code grams }
    2 post     find(input: {zone: 2, keys: {code: $.code}}) { late }  # after 1
               find(input: {zone: 2, keys: {code: $.code, grams: $.grams}}) { postage }
    "
  `);
});

test("a value that fails costs the computed field, and no other", async () => {
  const { ask, requests } = graphOf({
    parcels: { sdl: parcels, root: { top: [{ code: 1, grams: new Error("No scale.") }] } },
    post: { sdl: post(NESTED), root: { find: ({ input }) => input.keys.map(() => ({ late: true, postage: 0 })) } },
  });
  const reply = await ask("{ top { late postage } }");
  expect(reply.data).toEqual({ top: [{ late: true, postage: null }] });
  expect(errorsOf(reply)).toEqual(["top.0.postage: No scale."]);
  expect(requests).toHaveLength(2);
});

test("a relation's foreign key stands for the key alone", async () => {
  const { ask } = graphOf({
    post: {
      sdl: post("find(keys: [Key!]!): [Parcel]! @merge"),
      root: { find: ({ keys }) => keys.map((key) => ({ ...key, late: "grams" in key, postage: key.grams })) },
    },
    parcels: { sdl: parcels, root: { parcel: { grams: 50 } } },
    vans: {
      sdl: "type Van { no: ID } type Query { van: Van }",
      overlay: 'extend type Van { load: Parcel @relation(field: "no", key: "code") }',
      root: { van: { no: 1 } },
    },
  });
  expect(await ask("{ van { load { late postage } } }")).toEqual({
    data: { van: { load: { late: false, postage: 50 } } },
  });
});

test("a computed field may select through lists and fragments", async () => {
  const needs = "{ contents { __typename ... on Book { n: pages } ... on Toy { n: age } } }";
  const contents = [
    { __typename: "Book", pages: 3 },
    { __typename: "Toy", age: 4 },
  ];
  const { ask, requests } = graphOf({
    parcels: {
      sdl: `${parcels} extend type Parcel { contents: [Thing] } union Thing = Book | Toy type Book { pages: Int } type Toy { age: Int }`,
      root: { top: [{ code: 1, contents }] },
    },
    post: { sdl: post("find(key: _Key!): Parcel @merge", needs), root: { find: { postage: 7 } } },
  });
  expect(await ask("{ top { postage } }")).toEqual({ data: { top: [{ postage: 7 }] } });
  expect(Object.values(requests[1].variables)).toEqual([
    {
      __typename: "Parcel",
      code: "1",
      contents: [
        { __typename: "Book", n: 3 },
        { __typename: "Toy", n: 4 },
      ],
    },
  ]);
});

test("a field for the gateway alone is hidden with its types, so a merge may lead one way only", () => {
  const post = `union _Entity = Parcel input Key { code: ID! size: Size } input Size { grams: Int } input By { size: Size }
    type Parcel @key(selectionSet: "{ code }") { code: ID! late: Boolean }
    type Query { _entities(keys: [Key!]!): [_Entity]! @merge count(by: By): Int }`;
  expect(apiOf({ parcels: "type Parcel { code: ID! grams: Int } type Query { top: Parcel }", post })).toBe(
    "type Parcel { code: ID! grams: Int late: Boolean } type Query { top: Parcel count(by: By): Int } input Size { grams: Int } input By { size: Size }",
  );
});

test("keyField may be a path, and types narrows a union", () => {
  const sdl = `type Parcel { code: ID! late: Boolean } type Van { seats: Int } union Any = Parcel | Van
    type Query { find(id: ID!): Any @merge(keyField: "owner.id", types: "Parcel") }`;
  expect(planOf({ parcels, post: sdl }, "{ top { late } }")).toContain("find(id: $.owner.id) on Parcel { late }");
});

test("its marks survive in the file, as version 2", () => {
  const supergraph = supergraphOf({ parcels, post: post(NESTED) });
  const file = printSupergraph(supergraph);
  expect(file).toContain("version: 2");
  expect(printSupergraph(loadSupergraph(file))).toBe(file);
});

test("clients see neither _sdl nor the directives, and the last of two root fields that differ", () => {
  const rival =
    'type Parcel { code: ID! lost: Boolean } type Query { find(codes: [ID!]!): [Parcel] @merge(keyField: "code") }';
  const api = apiOf({ parcels, post: post(NESTED), rival });
  expect(api).toContain("find(codes: [ID!]!): [Parcel]");
  expect(api).not.toMatch(/_sdl|@/);
});

test.each([
  ["find(a: ID, b: ID): Parcel @merge", "Name one with keyArg"],
  ["find(code: ID): Parcel @merge", "cannot hold an object"],
  ['find(key: Key): Parcel @merge(keyField: "code")', "code alone cannot fill"],
  ['find(code: ID): [Parcel] @merge(keyField: "code")', "Take a list of keys"],
  ['find(code: ID): Int @merge(keyField: "code")', "It returns Int"],
  ['find(code: ID): Parcel @merge(keyField: "code", key: "code")', "both key and keyField"],
  ['find(code: ID): Parcel @merge(keyField: "a b")', "is no path"],
  ['find(code: ID): Parcel @merge(keyField: "code", keyArg: "id")', "takes no id"],
  ['find(code: ID, n: Int!): Parcel @merge(keyField: "code", keyArg: "code")', "requires n"],
  [
    'find(code: ID, n: Int): Parcel @merge(keyField: "code", keyArg: "code", additionalArgs: "n: X")',
    "does not fit Int",
  ],
  ['find(code: ID): Parcel @merge(argsExpr: "code: $key.code", keyArg: "code")', "beside argsExpr"],
  ['find(code: ID): Parcel @merge(argsExpr: "code: ")', "Syntax Error"],
  ['find(code: ID): Parcel @merge(argsExpr: "code: 1")', "Nothing of the object"],
  ['find(codes: [ID]): Parcel @merge(argsExpr: "codes: [[$key.code]]")', "Remove the brackets"],
  ['find(codes: [ID]): [Parcel] @merge(argsExpr: "codes: [$key.code]")', "stands in a list"],
  ['find(codes: [ID]): [Parcel] @merge(argsExpr: "codes: $key.code")', "within [[ ]]"],
  ['find(key: Key): Parcel @merge(types: "Van")', "never returns Van"],
])("%s is refused", (query, reason) => {
  expect(composed({ parcels, post: post(query) }).diagnostics[0]).toMatchObject({
    code: "MERGE_INVALID",
    message: expect.stringContaining(reason),
  });
});

test.each([
  "{ grams",
  "{ gramms }",
  "{ owner }",
  "{ grams { id } }",
  "{ grams(x: 1) }",
  "{ ... on Owner { id } }",
  "{ ...F }",
])("the selection %s is refused", (needs) => {
  expect(codesOf({ parcels, post: post("find(keys: [_Key!]!): [Parcel] @merge", needs) })).toEqual([
    "SELECTION_SET_INVALID",
  ]);
});

test("a service's own directives of these names are left alone", () => {
  const sdl =
    "directive @merge(how: String) on FIELD_DEFINITION directive @computed on FIELD_DEFINITION type Query { a: Int @merge @computed }";
  expect(codesOf({ plain: sdl })).toEqual([]);
  expect(apiOf({ plain: sdl })).toContain("directive @merge(how: String)");
});

test("introspection, which hides where the directives stand, gets a warning", () => {
  const sdl = "directive @computed(selectionSet: String!) on FIELD_DEFINITION type Query { a: Int }";
  expect(codesOf({ post: { sdl, askedBy: "introspection" } })).toEqual(["STITCHING_DIRECTIVES_IGNORED"]);
});

test.each([
  ["only declares them", '@key(fields: "id") { id: ID! }', "", "federation"],
  ["serves Federation too", '@key(fields: "id") { id: ID! }', '@merge(keyField: "id")', "federation"],
  ["is joined by @stitch", '{ id: ID! late: Int @computed(selectionSet: "{ id }") }', '@stitch(key: "id")', "stitch"],
])("a service that %s keeps its dialect", (_, parcel, use, dialect) => {
  const sdl = `directive @merge(keyField: String) on FIELD_DEFINITION
    directive @computed(selectionSet: String!) on FIELD_DEFINITION
    type Parcel ${parcel} type Query { parcel(id: ID!): Parcel ${use} }`;
  expect(readSources(inputsOf({ post: sdl }), USUAL_ROOTS, [])[0].dialect.name).toBe(dialect);
  expect(composed({ post: sdl }).supergraph).toBeDefined();
});
