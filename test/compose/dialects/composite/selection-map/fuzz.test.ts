/** Whatever a map says, composing gives a supergraph that loads and plans, or a diagnostic about that map. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSelectionMap } from "../../../../../src/compose/dialects/composite/selection-map/parse.ts";
import { planOperation } from "../../../../../src/plan/plan-operation.ts";
import { loadSupergraph, printSupergraph } from "../../../../../src/supergraph/file/index.ts";
import { composed } from "../../../../support/compose.ts";

const SEED = 4;
const FIELDS = ["n", "n", "n(by: 2)", "self", "selves", "part"];
const TOKENS = [...FIELDS, ...'{}[]<>().|:,$#"\\\n é', "Plant", "Leaf", "null", "1e", '"""', "__typename"];

const soup = fc.array(fc.constantFrom(...TOKENS), { maxLength: 14 }).map((tokens) => tokens.join(""));

/** Maps that follow the grammar, over the names of the schema below. */
const { value: grammatical } = fc.letrec((tie) => {
  const small = { maxDepth: 4, depthIdentifier: "map" };
  const join = (...parts) =>
    fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
  const field = fc.constantFrom(...FIELDS);
  return {
    value: fc.oneof(
      small,
      tie("path"),
      tie("object"),
      join("<Plant>.", tie("path")),
      join(tie("value"), " | ", tie("value")),
    ),
    path: fc.oneof(
      small,
      fc.constant("n"),
      field,
      join(field, ".", fc.oneof(tie("path"), tie("object"))),
      join("part<Leaf>.", tie("path")),
      join("selves[", tie("value"), "]"),
    ),
    object: fc
      .uniqueArray(fc.tuple(fc.constantFrom("n", "more", "ns"), tie("value")), {
        minLength: 1,
        maxLength: 2,
        selector: ([name]) => name,
      })
      .map((members) => `{ ${members.map((member) => member.join(": ")).join(", ")} }`),
  };
});

const garden = `type Query { plants: [Plant] }
  type Plant @key(fields: "id") { id: ID! n(by: Int): Int self: Plant selves: [Plant] part: Part }
  union Part = Leaf | Plant
  type Leaf { n: Int }`;
const USES = {
  IS: (argument) =>
    `type Query { find(${argument.replace("@", "@is")}): Plant @lookup @internal } type Plant { told: Int }`,
  REQUIRE: (argument) =>
    `type Query { find(id: ID!): Plant @lookup @internal } type Plant { told(${argument.replace("@", "@require")}): Int }`,
};

test("any text parses, or has a error within it", () => {
  fc.assert(
    fc.property(fc.oneof(soup, fc.string({ unit: "binary" })), (text) => {
      const { map, error } = parseSelectionMap(text);
      expect(map !== undefined || (error.at >= 0 && error.at <= text.length)).toBe(true);
    }),
    { seed: SEED, numRuns: 5000 },
  );
});

test("what follows the grammar parses", () => {
  fc.assert(
    fc.property(grammatical, (text) => void expect(parseSelectionMap(text).error).toBeUndefined()),
    { seed: SEED, numRuns: 1000 },
  );
});

test.each(Object.keys(USES))("%s: any map composes and plans, or is reported", (prefix) => {
  const outcomes = new Set();
  const text = fc.oneof({ arbitrary: grammatical, weight: 5 }, { arbitrary: soup, weight: 1 });
  fc.assert(
    fc.property(text, fc.constantFrom("Int", "Int!", "[Int]", "In", "[In!]"), (map, type) => {
      const care = `${USES[prefix](`a: ${type} @(field: ${JSON.stringify(map)})`)} input In { n: Int more: In ns: [Int] }`;
      const { supergraph, diagnostics } = composed({ garden: { sdl: garden, dialect: "composite" }, care });
      for (const { code } of diagnostics) outcomes.add(code);
      if (!supergraph) return;
      outcomes.add("composed");
      const planned = planOperation(loadSupergraph(printSupergraph(supergraph)), { query: "{ plants { told } }" });
      expect(planned.errors).toBeUndefined();
    }),
    { seed: SEED, numRuns: 200 },
  );
  expect(outcomes).toEqual(new Set(["composed", `${prefix}_INVALID_SYNTAX`, `${prefix}_INVALID_FIELDS`]));
});
