import { expect, test } from "vitest";
import { compare } from "../../../src/cli/check/compare.ts";
import { readOperations } from "../../../src/cli/operations/client-operations.ts";
import { supergraphOf } from "../../support/compose.ts";

function comparing(before, after, { profiles = [null], files } = {}) {
  const texts = Object.entries(files ?? {}).map(([name, text]) => ({ name, text }));
  const evidence = { operations: readOperations(texts).operations, isComplete: files !== undefined };
  return compare(supergraphOf({ farm: before }), supergraphOf({ farm: after }), profiles, evidence);
}
const changes = async (...args) =>
  (await comparing(...args)).changes.map(({ level, coordinate }) => `${level} ${coordinate}`);
const root = (fields, types = "") => `type Query { open: Boolean ${fields} } ${types}`;

test.each([
  ["a removed field", root("hens: Int"), root(""), ["breaking Query.hens"]],
  ["a field that may now be null", root("hens: Int!"), root("hens: Int"), ["breaking Query.hens"]],
  ["a field that is now never null", root("hens: Int"), root("hens: Int!"), ["safe Query.hens"]],
  ["a new required argument", root("hens: Int"), root("hens(coop: ID!): Int"), ["breaking Query.hens(coop:)"]],
  [
    "a default that made an argument optional",
    root("hens(n: Int! = 1): Int"),
    root("hens(n: Int!): Int"),
    ["breaking Query.hens(n:)"],
  ],
  ["another default", root("hens(n: Int = 1): Int"), root("hens(n: Int = 2): Int"), ["dangerous Query.hens(n:)"]],
  ["a new enum value", root("", "enum Egg { WHITE }"), root("", "enum Egg { WHITE BLUE }"), ["dangerous Egg.BLUE"]],
  [
    "a new type, without its fields",
    root(""),
    root("", `"Wet." type Pond { "Deep." depth(in: ID!): Int }`),
    ["safe Pond"],
  ],
  ["a new @oneOf", root("", "input By { a: ID b: ID }"), root("", "input By @oneOf { a: ID b: ID }"), ["breaking By"]],
  [
    "a directive that operations cannot use",
    root("x: Int @team", "directive @team on FIELD_DEFINITION"),
    root("x: Int"),
    [],
  ],
  ["a directive that they can", root("", "directive @fresh on FIELD"), root(""), ["breaking @fresh"]],
  [
    "its new required argument",
    root("", "directive @fresh on FIELD"),
    root("", "directive @fresh(s: Int!) on FIELD"),
    ["breaking @fresh(s:)"],
  ],
  ["a new mutation root", root(""), root("", "type Mutation { feed: Int }"), ["safe undefined", "safe Mutation"]],
])("%s", async (_, before, after, expected) => {
  expect(await changes(before, after)).toEqual(expected);
});

test("a new non-null input with a default breaks nobody", async () => {
  const { ok } = await comparing(
    root("hens(by: By): Int", "input By { a: Int }"),
    root("hens(by: By, n: Int! = 1): Int", "input By { a: Int b: Int! = 1 }"),
  );
  expect(ok).toBe(true);
});

test("a change names the profiles that see it, unless all do", async () => {
  const { changes } = await comparing(root(`hens: Int cows: Int`), root(`hens: Int @visibility(profiles: ["vet"])`), {
    profiles: [null, "vet"],
  });
  expect(Object.fromEntries(changes.map(({ coordinate, profiles }) => [coordinate, profiles]))).toEqual({
    "Query.hens": [null],
    "Query.cows": undefined,
  });
});

const FARM = `
  enum Breed { SILKIE SUSSEX } input Filter { breed: Breed age: Int }
  type Hen { name: String! eggs: Int } type Cow { milk: Int } union Animal = Hen | Cow
  type Query { hens(filter: Filter, most: Int): [Hen] animals: [Animal] }`;

test.each([
  ["eggs: Int", "", "{ hens { eggs } }", "{ hens { name } }"],
  ["name: String!", "name: String", "{ hens { name } }", "{ hens { eggs } }"],
  ["SUSSEX", "", "{ hens(filter: { breed: SUSSEX }) { name } }", "{ hens(filter: { breed: SILKIE }) { name } }"],
  ["SUSSEX", "", "query ($f: Filter) { hens(filter: $f) { name } }", "query ($n: Int) { hens(most: $n) { name } }"],
  ["age: Int", "age: Int coop: ID!", "query ($f: Filter) { hens(filter: $f) { name } }", "{ hens { name } }"],
  ["most: Int", "most: Int!", "{ hens { name } }", "{ animals { __typename } }"],
  ["Hen | Cow", "Hen", "{ animals { ... on Cow { milk } } }", "{ animals { ... on Hen { name } } }"],
])("%s becoming %j breaks %s, but not %s", async (from, to, broken, spared) => {
  const after = FARM.replace(from, to);
  const both = await comparing(FARM, after, { files: { broken, spared } });
  expect(both.ok).toBe(false);
  expect(both.changes[0].operations).toEqual([{ name: null, file: "broken", line: 1 }]);
  expect((await comparing(FARM, after, { files: { spared } })).ok).toBe(true);
});

test("an operation finds its fragments in other files", async () => {
  const files = {
    "page.graphql": "\nquery Coop { hens { ...Laying } }",
    "parts.graphql": "fragment Laying on Hen { eggs }",
  };
  expect((await comparing(FARM, FARM.replace("eggs: Int", ""), { files })).invalidOperations).toEqual([
    {
      name: "Coop",
      file: "page.graphql",
      line: 2,
      wasInvalid: false,
      errors: ['Cannot query field "eggs" on type "Hen".'],
    },
  ]);
});

test("an operation may defer and stream", async () => {
  const files = { page: "{ hens @stream { ... @defer { eggs } } }" };
  expect((await comparing(FARM, FARM, { files })).invalidOperations).toEqual([]);
});

test("an operation that was already invalid is listed and fails nothing, and one for the new graph is not listed", async () => {
  const files = { stale: "mutation { feed }", ahead: "{ hens { colour } }" };
  const { ok, invalidOperations } = await comparing(FARM, FARM.replace("eggs: Int", "$& colour: String"), { files });
  expect(ok).toBe(true);
  expect(invalidOperations).toMatchObject([
    { file: "stale", wasInvalid: true, errors: ["The graph has no mutation root."] },
  ]);
});

const needing = (scopes) => `@requiresScopes(scopes: ${JSON.stringify(scopes)})`;

test.each([
  ["@authenticated", needing([["a"]]), ["breaking Query.hens"]],
  [needing([["a"]]), needing([["a", "b"]]), ["breaking Query.hens"]],
  [needing([["a"]]), needing([["a"], ["b"]]), ["dangerous Query.hens"]],
  [needing([["a"]]), "", ["dangerous Query.hens"]],
  [needing([["a", "b"]]), `${needing([["b"]])} ${needing([["a"]])} @authenticated`, []],
])("an access rule that goes from %s to %s", async (before, after, expected) => {
  expect(await changes(root(`hens: Int ${before}`), root(`hens: Int ${after}`))).toEqual(expected);
});
