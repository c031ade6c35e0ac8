import fc from "fast-check";
import { buildSchema, graphql } from "graphql";
import { expect, test } from "vitest";
import { graphOf } from "../support/graph.ts";

const sdl = `
  enum Tone { WARM DRY }
  input Pick @oneOf { a: Int b: String }
  input Style { tone: Tone = DRY sizes: [[Int!]] = 1 inner: Style id: ID pick: Pick ratio: Float on: Boolean! = true }
  type Query { echo(style: Style, list: [Style!]): String }`;
const sorted = (_, value) =>
  value?.constructor === Array || typeof value !== "object" || !value
    ? value
    : Object.fromEntries(Object.entries(value).sort());
const root = { echo: (args) => JSON.stringify(args, sorted) };

test("variables are coerced, or refused, as graphql-js does it", async () => {
  const { ask } = graphOf({ only: { sdl, root } });
  const schema = buildSchema(sdl);
  const source = "query ($style: Style, $list: [Style!] = [{}]) { echo(style: $style, list: $list) }";
  const odd = fc.constantFrom(
    null,
    1,
    1.5,
    2 ** 31,
    "WARM",
    "x",
    true,
    [],
    [1],
    [[1, null]],
    {},
    { a: 1 },
    { a: null },
    { a: 1, b: "" },
  );
  const keys = fc.constantFrom("tone", "sizes", "inner", "id", "pick", "ratio", "on", "other");
  const style = fc.dictionary(keys, odd, { maxKeys: 2, noNullPrototype: true });
  const seen = { answered: 0, refused: 0 };
  const agrees = async (variables) => {
    const { data } = await graphql({ schema, source, rootValue: root, variableValues: variables });
    expect((await ask(source, variables)).data).toEqual(data);
    seen[data ? "answered" : "refused"]++;
  };
  const given = fc.record(
    { style: fc.oneof(style, odd), list: fc.oneof(style, fc.array(style, { maxLength: 2 })) },
    { requiredKeys: [] },
  );
  await fc.assert(fc.asyncProperty(given, agrees), { seed: 1, numRuns: 1000 });
  expect(Math.min(seen.answered, seen.refused)).toBeGreaterThan(50);
});

test("a refusal names the variable, the place in it and the cause, and asks no location", async () => {
  const { ask, requests } = graphOf({ only: { sdl, root } });
  const { errors } = await ask("query ($list: [Style!], $style: Style!) { echo(list: $list, style: $style) }", {
    list: [{}, { inner: { tone: "WET" } }],
  });
  expect(errors.map(({ message }) => message)).toEqual([
    'Variable "$list" got invalid value "WET" at "list[1].inner.tone"; Value does not exist in "Tone" enum.',
    'Variable "$style" of required type "Style!" was not provided.',
  ]);
  expect(requests).toEqual([]);
});

test("a variable that is left out takes the API schema's default, and null stays null", async () => {
  const size = (unit) => ({
    sdl: `type Query { size(unit: String = "${unit}"): String }`,
    root: { size: (args) => args.unit },
  });
  const { ask } = graphOf({ metric: size("cm"), imperial: size("inch") });
  const query = "query ($unit: String) { size(unit: $unit) }";
  expect([await ask(query), await ask(query, { unit: null })]).toEqual([
    { data: { size: "cm" } },
    { data: { size: null } },
  ]);
});
