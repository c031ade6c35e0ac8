import fc from "fast-check";
import { buildSchema, validateSchema } from "graphql";
import { expect, test } from "vitest";
import { printApiSchema } from "../../../src/supergraph/api-schema.ts";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { composed } from "../../support/compose.ts";

const SHARED = "enum Clay { RED WHITE } input Pick { clay: Clay = RED most: Int } interface Ware { id: ID! }";
const GRAPH = {
  stitch: `${SHARED} schema { query: Read } directive @team(pick: Pick) on OBJECT
    type Pot implements Ware @team(pick: { most: 1 }) { id: ID! kilnId: ID kiln: Kiln @relation(field: "kilnId") }
    union Made = Pot
    type Read { pots(pick: Pick = { clay: WHITE }): [Made] wares(ids: [ID!]!): [Ware]! @stitch(key: "id") }`,
  bramble: `${SHARED} type Pot implements Ware @boundary { id: ID! glaze: Glaze } type Glaze { hue: Int }
    type Yard @namespace { drying: [Pot] sacks: Int @inaccessible }
    type Query { yard: Yard! pot(id: ID!): Pot @boundary } type Mutation { throw(clay: Clay!): Pot }`,
  federation: `type Pot @key(fields: "id") { id: ID! kilnId: ID @external heat: Int @requires(fields: "kilnId") }
    type Kiln @key(fields: "id") { id: ID! cost: Int @visibility(profiles: ["staff"]) }`,
  composite: `type Kiln @key(fields: "id") { id: ID! fuel(cost: Int @require(field: "cost")): String }
    type Query { kiln(no: ID! @is(field: "id")): Kiln @lookup @internal }`,
};
const WORDS = Object.fromEntries(Object.entries(GRAPH).map(([name, sdl]) => [name, sdl.match(/"[^"]*"|@?\w+|\S/g)]));
const kindOf = (word) =>
  /^["@]/.exec(word)?.[0] ??
  (/^(type|input|enum|interface)$/.test(word)
    ? "keyword"
    : /^[A-Z]/.test(word)
      ? "Name"
      : /^\w/.test(word)
        ? "name"
        : "sign");
const ALL = [
  ...new Set([
    ...Object.values(WORDS).flat(),
    "Subscription",
    "Node",
    "__Type",
    "__typename",
    "constructor",
    "null",
    "@oneOf",
    "@deprecated",
  ]),
];

/** A word becomes another of its kind, so that most results still parse. */
function damaged(edits) {
  const words = structuredClone(WORDS);
  for (const [name, at, pick] of edits) {
    const index = at % words[name].length;
    const word = words[name][index];
    const others =
      kindOf(word) === "sign"
        ? word === "!"
          ? [""]
          : [word, `${word} @inaccessible`, `! ${word}`]
        : ALL.filter((other) => kindOf(other) === kindOf(word));
    words[name][index] = others[pick % others.length] ?? word;
  }
  return Object.fromEntries(
    Object.entries(words).map(([dialect, list]) => [dialect, { dialect, sdl: list.join(" ") }]),
  );
}

test("a damaged graph of four dialects gives errors, or a supergraph that loads and has a valid API schema", () => {
  expect(composed(damaged([])).diagnostics).toEqual([]);
  const edit = fc.tuple(fc.constantFrom(...Object.keys(GRAPH)), fc.noBias(fc.nat(9999)), fc.noBias(fc.nat(9999)));
  const codes = new Set();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }).map(damaged), (locations) => {
      const { supergraph, diagnostics } = composed(locations);
      for (const { code } of diagnostics) codes.add(code);
      expect(diagnostics.some(({ severity }) => severity === "error")).toBe(!supergraph);
      if (supergraph)
        expect(validateSchema(buildSchema(printApiSchema(loadSupergraph(printSupergraph(supergraph)), "*")))).toEqual(
          [],
        );
    }),
    { seed: 4471, numRuns: 300 },
  );
  expect(codes.size).toBeGreaterThan(10);
});
