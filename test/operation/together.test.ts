import fc from "fast-check";
import { buildSchema, parse, specifiedRules, validate } from "graphql";
import { expect, test } from "vitest";
import { together } from "../../src/operation/together.ts";

const schema = buildSchema(`
  input Range { from: Int! to: [Int] } interface Named { name: String }
  type Pet implements Named { name: String age(unit: Int!): Int pal: Pet }
  type Query { pet(range: Range): Pet named: Named }`);

const FIELDS = [
  "name",
  "nothing",
  "age",
  "age(unit: 1)",
  'age(unit: "x", unit: 2)',
  "name: age(unit: $n)",
  "pal",
  "name { a }",
  "name @skip(if: true) @skip(if: $m)",
  "name @odd",
  "...Bits",
  "...Gone",
  "... on Query { named { name } }",
  "... on Nope { a }",
];
const ROOTS = ["pet", "pet(range: { to: [[1]] })", "pet(range: { from: 1, from: $n, by: [{}] })", "named", "__schema"];
const MORE = [
  "",
  "fragment Bits on Pet { ...Bits age }",
  "fragment Bits on Int { a } fragment Bits on Pet { name }",
  "{ pet }",
  "type Extra { a: Int }",
];

test("the rules together report what graphql-js reports, in its order", () => {
  const selection = fc
    .array(fc.constantFrom(...FIELDS), { minLength: 1, maxLength: 3 })
    .map((fields) => fields.join(" "));
  const head = fc.constantFrom("", "query ($n: Int!)", "query A($n: Pet, $n: Int)", "subscription");
  const messages = new Set();
  const agree = (operation, root, fields, more) => {
    const document = parse(`${operation} { ${root} { ${fields} } } ${more}`);
    const expected = validate(schema, document).map(({ message }) => message);
    expect(validate(schema, document, [together(specifiedRules)]).map(({ message }) => message)).toEqual(expected);
    for (const message of expected) messages.add(message.replace(/".*/, ""));
  };
  fc.assert(fc.property(head, fc.constantFrom(...ROOTS), selection, fc.constantFrom(...MORE), agree), {
    seed: 1,
    numRuns: 500,
  });
  expect(messages.size).toBeGreaterThan(15);
});
