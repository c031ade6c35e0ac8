/** What a client or a schema has written arrives as it was meant. */
import { __InputValue } from "graphql";
import { expect, test } from "vitest";
import { errorsOf, FEDERATION, graphOf } from "../support/graph.ts";

const cards = (places) =>
  graphOf({
    faces: {
      sdl: `${FEDERATION} directive @locale(is: String!) on ${places}
        type Card @key(fields: "id") { id: ID! front: String } type Query { card: Card }`,
      root: { card: { id: 1, front: "f" } },
    },
    backs: {
      sdl: `${FEDERATION} directive @locale(is: String!) on ${places} type Card @key(fields: "id") { id: ID! back: String plain: String }`,
      entity: () => ({ back: "b", plain: "p" }),
    },
  });

test.each([
  [
    "INLINE_FRAGMENT",
    "... @locale(is: $l) { front ... { back } } plain } }",
    "{ ... @locale(is: $v0) { back } plain }",
  ],
  ["FRAGMENT_SPREAD", "...F @locale(is: $l) plain } } fragment F on Card { front back }", "@locale(is: $v0) plain }"],
  [
    "FRAGMENT_DEFINITION",
    "...F plain } } fragment F on Card @locale(is: $l) { front back }",
    "on Card @locale(is: $v0) { back }",
  ],
])("a directive on %s goes with the fragment's fields to each location", async (place, rest, sent) => {
  const { ask, requests } = cards(place);
  expect(await ask(`query ($l: String!) { card { ${rest}`, { l: "fr" })).toEqual({
    data: { card: { front: "f", back: "b", plain: "p" } },
  });
  expect(requests.map(({ variables }) => variables.v0)).toEqual(["fr", "fr"]);
  expect(requests[1].query).toContain(sent);
});

test("an error's path may lead into an argument, but not into a field that the client did not select", async () => {
  const errors = [
    { message: "no date", path: ["book", "stay", "from"] },
    { message: "inner", path: ["book", "secret"] },
  ];
  const { ask } = graphOf({
    inn: {
      sdl: "input Stay { from: String } type Room { id: ID secret: ID } type Query { book(stay: Stay): Room }",
      reply: JSON.stringify({ data: { book: null }, errors }),
    },
  });
  expect(errorsOf(await ask('{ b: book(stay: { from: "x" }) { id } }'))).toEqual(["b.stay.from: no date", "b: inner"]);
});

test.each([
  ["query ($id: ID) { one(by: { id: $id }) }", false],
  ["query ($id: ID) { ...F } fragment F on Query { many(by: [{ id: $id }]) }", false],
  ["query ($id: ID!) { one(by: { id: $id }) }", true],
  ["query ($id: ID = 1) { one(by: { id: $id }) }", true],
  ["query ($by: By) { many(by: [$by]) }", true],
])("a variable in a @oneOf input must not be null: %s", async (query, isValid) => {
  const sdl = "input By @oneOf { id: ID name: String } type Query { one(by: By!): Int many(by: [By]): Int }";
  const { errors } = await graphOf({ pets: { sdl, root: {} } }).ask(query, { id: "1" });
  expect(errors?.[0].extensions.code).toBe(isValid ? undefined : "GRAPHQL_VALIDATION_FAILED");
});

test("introspection shows a custom scalar's default as it was written", async () => {
  const { resolve } = __InputValue.getFields().defaultValue;
  const { ask } = graphOf({
    only: {
      sdl: `scalar Json input Opts { meta: Json = [1] }
        type Query { a(object: Json = {k: 1}, within: Opts = {}, long: Json = 9223372036854775807, none: Int): Int }`,
    },
  });
  const { data, errors } = await ask('{ __type(name: "Query") { fields { args { defaultValue } } } }');
  expect(errors).toBeUndefined();
  expect(data.__type.fields[0].args.map(({ defaultValue }) => defaultValue)).toEqual([
    "{k: 1}",
    "{}",
    "9223372036854775807",
    null,
  ]);
  expect(__InputValue.getFields().defaultValue.resolve).toBe(resolve);
});
