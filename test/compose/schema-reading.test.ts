import fc from "fast-check";
import { buildASTSchema, introspectionFromSchema, parse, print, Source, validateSchema, visit } from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { expect, test } from "vitest";
import { buildSchema } from "../../src/compose/build-schema.ts";
import { parseSchema } from "../../src/compose/read/parse-schema.ts";
import { isPlainlyValid } from "../../src/compose/read/validate-sdl.ts";

// Most edits end in an error, whose stack would take most of the time.
Error.stackTraceLimit = 0;

const SDL = `"A pottery" schema @team( name: "all" ) { query: Read mutation: Write }
  "Who owns it" directive @team( name: String! pick: Pick = { most: 1 clay: RED } @deprecated ) repeatable
    on SCHEMA | OBJECT | FIELD_DEFINITION | ENUM_VALUE | UNION | INPUT_FIELD_DEFINITION
  directive @once( picks: [ Pick! ] ) on INTERFACE | ENUM | SCALAR | INPUT_OBJECT | ARGUMENT_DEFINITION
  scalar Date @once @specifiedBy( url: "https://dates.test" )
  enum Clay @once { RED @team( name: "a" ) """Soft""" WHITE @deprecated( reason: "cracks" ) }
  input Pick @once { clay: Clay = RED most: Int @team( name: "b" ) toString: Int }
  input By @oneOf { id: ID constructor: String }
  interface Ware @once( picks: [ { most: 1 clay: RED } ] ) { id: ID! }
  type Pot implements Ware @team( name: "a" pick: { most: 2 } ) @team( name: "b" ) { id: ID! sizes: [ [ Int! ] ]! }
  union Made @team( name: "c" ) = Pot | Write
  type Read { "All" pots( "Which" pick: [ Pick ] = [ { clay: WHITE most: 1 } ] @once by: By ): [ Made ] @deprecated }
  type Write { throw( on: Date! ): Ware @team( name: "d" ) id: ID }`;

const WORDS = SDL.match(/"""\w+"""|"[^"]*"|@?\w+:?|\S/g);
const OTHERS = [...new Set(WORDS), "", "extend type", "Int", "Nothing", "__Type", "@gone", "@skip", "7", "null"];
const kindOf = (word) =>
  word
    .replace(/^".*/, "0")
    .replace(/^(\d+|null)$/, "0")
    .replace(/[A-Z_]\w*/, "A")
    .replace(/\b[a-z]\w*/, "a");
const word = fc.noBias(fc.nat(9999));

/** A word is dropped, or becomes another of its kind, so that many results still parse. */
const documents = fc.array(fc.tuple(word, word), { minLength: 1, maxLength: 2 }).map((edits) => {
  const words = [...WORDS];
  for (const [at, pick] of edits) {
    const others = OTHERS.filter((other) => !other || kindOf(other) === kindOf(words[at % words.length]));
    words[at % words.length] = others[pick % others.length];
  }
  try {
    return parse(words.join(" "));
  } catch {
    return undefined;
  }
});

function outcomeOf(build) {
  try {
    const schema = build();
    const errors = validateSchema(schema).map(({ message, positions }) => [message, positions]);
    return errors.length > 0 ? errors : JSON.stringify(introspectionFromSchema(schema));
  } catch (error) {
    return [error.message];
  }
}

test("the short walk accepts ordinary SDL, and none that graphql refuses", () => {
  expect(isPlainlyValid(parse(SDL))).toBe(true);
  const refusals = new Set();
  fc.assert(
    fc.property(documents, (document) => {
      const errors = document ? validateSDL(document) : [];
      for (const { message } of errors) refusals.add(message.replace(/"[^"]*"| Did you.*|\b[A-Z_]{4,}/g, ""));
      if (errors.length > 0) expect(isPlainlyValid(document)).toBe(false);
    }),
    { seed: 9120, numRuns: 4000 },
  );
  expect(refusals.size).toBeGreaterThanOrEqual(14);
});

test.each([
  "schema { query: A } schema { mutation: A } type A { a: Int }",
  "directive @a(x: Int, x: Int) on OBJECT",
  "directive @a(x: Int) on OBJECT type A @a(x: 1, x: 1) { a: Int }",
  "input A { a: [A] = [{ a: [{ a: null, a: null }] }] }",
  "extend type A { a: Int }",
  "{ a }",
])("the short walk leaves `%s` to graphql", (sdl) => {
  expect(isPlainlyValid(parse(sdl))).toBe(false);
});

test("a schema is built as graphql builds it, faults and all", () => {
  const built = { valid: 0, invalid: 0 };
  fc.assert(
    fc.property(documents, (document) => {
      if (!document || validateSDL(document).length > 0) return;
      const expected = outcomeOf(() => buildASTSchema(document, { assumeValidSDL: true }));
      built[Array.isArray(expected) ? "invalid" : "valid"]++;
      expect(outcomeOf(() => buildSchema(document))).toEqual(expected);
    }),
    { seed: 311, numRuns: 700, examples: [[parse(SDL)], [parse(`${SDL} scalar Int directive @skip on FIELD`)]] },
  );
  expect(Math.min(built.valid, built.invalid)).toBeGreaterThan(15);
});

test("each node starts where graphql's parser says", () => {
  const startsIn = (document) => {
    const starts = [];
    visit(document, {
      enter({ kind, loc: { source, start, startToken } }) {
        starts.push([kind, source.name, start, startToken.line, startToken.column]);
      },
    });
    return starts.slice(1);
  };
  const text = new Source(SDL.replaceAll("\n", "\r\n"), "pottery.graphql");
  expect(print(parseSchema(text))).toBe(print(parse(text)));
  expect(startsIn(parseSchema(text))).toEqual(startsIn(parse(text)));
});
