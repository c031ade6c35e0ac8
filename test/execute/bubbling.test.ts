import { expect, test } from "vitest";
import { errorsOf, FEDERATION, graphOf } from "../support/graph.ts";

const fail = (message) => () => new Error(message);
const shelf = {
  sdl: "type Jar { id: ID! } type Query { jars: [Jar] }",
  root: { jars: [{ id: "1" }, { id: "1" }] },
};
const scale = (fields, jar) => ({
  sdl: `type Jar { id: ID! ${fields} } type Query { weigh(ids: [ID!]!): [Jar]! @stitch(key: "id") }`,
  root: { weigh: ({ ids }) => ids.map(() => jar) },
});

test("each place of a shared result gets the error, though a non-null field before it was lost too", async () => {
  const { ask } = graphOf({ shelf, scale: scale("grams: Int! litres: Int!", { grams: 1, litres: fail("leaks") }) });
  expect(errorsOf(await ask("{ jars { grams litres } }"))).toEqual(["jars.0.litres: leaks", "jars.1.litres: leaks"]);
});

test("an error in a nullable item is not taken for the reason why its object is null", async () => {
  const jar = { sizes: [new Error("smudged")], litres: fail("leaks") };
  const { ask } = graphOf({ shelf, scale: scale("sizes: [Int]! litres: Int!", jar) });
  expect(errorsOf(await ask("{ jars { sizes litres } }"))).toContain("jars.1.litres: leaks");
});

test("an error that took a key along is not repeated at the fields that needed the key", async () => {
  const labels = {
    sdl: `type Jar { id: ID! code: ID! label: String } type Query { label(code: ID!): Jar @stitch(key: "code") }`,
  };
  const { ask } = graphOf({
    shelf,
    labels,
    scale: scale("code: ID! litres: Int!", { code: "a", litres: fail("leaks") }),
  });
  expect(errorsOf(await ask("{ jars { label litres } }"))).toEqual(["jars.0.litres: leaks", "jars.1.litres: leaks"]);
});

test("an error in a partial result's list stays at its item", async () => {
  const partial = (field, rows) => ({ sdl: `type Row { ${field}: Int! } type Query { rows: [Row!] }`, root: { rows } });
  const { ask } = graphOf({
    left: partial("x", [{ x: 1 }, { x: 2 }]),
    right: partial("y", [{ y: 1 }, { y: fail("torn") }]),
  });
  const reply = await ask("{ rows { y x } }");
  expect([reply.data, errorsOf(reply)]).toEqual([{ rows: null }, ["rows.1.y: torn"]]);
});

test("every error in a required list is reported at the field that needed it", async () => {
  const { ask } = graphOf({
    shelf: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") { id: ID! sizes: [Int] } type Query { jar: Jar }`,
      root: { jar: { id: "1", sizes: [new Error("first"), 2, new Error("third")] } },
    },
    post: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") { id: ID! sizes: [Int] @external fee: Int @requires(fields: "sizes") }`,
      entity: () => ({ fee: 1 }),
    },
  });
  expect(errorsOf(await ask("{ jar { fee } }"))).toEqual(["jar.fee: first", "jar.fee: third"]);
});

test("an error stays at its field where a field with a requirement came in the same result", async () => {
  const { ask } = graphOf({
    shelf: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") { id: ID! size: Int } type Query { jar: Jar }`,
      root: { jar: { id: "1", size: 2 } },
    },
    post: {
      sdl: `${FEDERATION} type Jar @key(fields: "id") { id: ID! size: Int @external fee: Int @requires(fields: "size") days: Int! }`,
      entity: () => ({ fee: 1, days: fail("closed") }),
    },
  });
  expect(errorsOf(await ask("{ jar { fee days } }"))).toEqual(["jar.days: closed"]);
});

test("an error that bubbled in one partial result keeps its path where the other uses the same name for another field", async () => {
  const partial = (own) => ({
    sdl: `type Pin { ${own}: Int! } type Board { pins: [Pin!]! } type Query { board: Board }`,
    root: { board: { pins: [{ [own]: new Error(`no ${own}`) }] } },
  });
  const reply = await graphOf({ left: partial("x"), right: partial("y") }).ask(
    "{ board { all: pins { __typename } pins { x y } } }",
  );
  expect(errorsOf(reply).sort()).toEqual(["board.pins.0.x: no x", "board.pins.0.y: no y"]);
});
