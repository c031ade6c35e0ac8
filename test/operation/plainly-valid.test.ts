import fc from "fast-check";
import { buildSchema, Kind, parse, validate } from "graphql";
import { beforeEach, expect, test } from "vitest";
import { isPlainlyValid } from "../../src/operation/plainly-valid.ts";

const schema = buildSchema(`
  directive @mark(as: String) on QUERY | FIELD | FRAGMENT_DEFINITION | VARIABLE_DEFINITION
  scalar Json
  enum Unit { DAY YEAR }
  input Range { from: Int! to: [Int!] unit: Unit! = DAY inner: Range }
  input By @oneOf { id: ID name: String }
  interface Named { name: String }
  union Found = Pet | Shop
  type Pet implements Named { id: ID! name: String nick: String age(unit: Unit!): Int pal: Pet size: Int }
  type Shop implements Named { id: ID name: String pets(first: Int = 1): [Pet] size: Float }
  type Query { pet(range: Range, by: By): Pet named(like: Json): Named find(words: [[String!]]): [Found] }
  type Mutation { adopt(id: ID!): Pet }
  type Subscription { pet: Pet named(like: Json): Named }`);

// Most edits end in an error, whose stack would take most of the time.
beforeEach(() => {
  const usual = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  return () => {
    Error.stackTraceLimit = usual;
  };
});

const ORDINARY = [
  'query { pet { id name pal { __typename id size } } named ( like : "a" ) { name } }',
  "query Q ( $n : Int! $u : Unit = YEAR ) @mark { pet ( range : { from : $n to : [ 1 $n ] } ) { age ( unit : $u ) } }",
  "query ( $r : Range = { from : 1 inner : { from : 2 unit : DAY } } ) { pet ( range : $r by : null ) { id } }",
  'query ( $w : String! ) { find ( words : [ [ $w "b" ] null ] ) { ... on Pet { id } ... on Shop { name } } }',
  "query ( $b : Boolean! ) { pet { ... A @skip ( if : $b ) pal { ... A } } } fragment A on Named { name @mark ... B } fragment B on Pet { size }",
  "{ named { name ... @include ( if : true ) { ... on Shop { other : size pets ( first : 2 ) { id } } ... on Pet { age ( unit : DAY ) } } } }",
  "mutation { adopt ( id : 1 ) { id } other : adopt ( id : 2 ) { other : name } }",
];
const WORDS = [
  ...new Set(ORDINARY.join(" ").split(" ")),
  ...["subscription", "Int", "Found", "Json", "[Int]", "1.0", "2147483648", "{ id : null }", "{ id : 1 name : $w }"],
  ...[
    "{ a : $n a : 1 }",
    "[ $gone ]",
    "__schema { types { name } }",
    "name : id",
    "name : size",
    "age ( unit : YEAR )",
  ],
  ...["... A", "... { name : __typename }", "... { age ( unit : DAY ) }", "{ pet { id } }", "fragment B on Pet { id }"],
  ...["@mark", "@skip ( if : true )", "$n : Int", "= null", "from : 3", "pal { id : name }", "... { name : nick }"],
];

function isAccepted(document) {
  const operation = document.definitions.find(({ kind }) => kind === Kind.OPERATION_DEFINITION);
  const fragments = document.definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION);
  const byName = new Map(fragments.map((fragment) => [fragment.name.value, fragment]));
  return operation !== undefined && isPlainlyValid(schema, document, operation, byName);
}

function* editsOf(words) {
  for (let at = 0; at <= words.length; at++) {
    for (const length of [1, 2, 3, 5]) yield words.toSpliced(at, length);
    for (const word of WORDS) for (const length of [0, 1]) yield words.toSpliced(at, length, word);
  }
}

/** Holds an accepted document to graphql-js. Gives its messages for any other that parses, if they are wanted. */
function judge(words, wantsMessages) {
  let document = null;
  try {
    document = parse(words.join(" "));
  } catch {
    return [];
  }
  const messages = () => validate(schema, document).map(({ message }) => message);
  if (!isAccepted(document)) return wantsMessages ? messages() : [];
  expect(messages(), words.join(" ")).toEqual([]);
  return [];
}

test.each(ORDINARY)("an ordinary document is accepted: %s", (text) => {
  expect(validate(schema, parse(text))).toEqual([]);
  expect(isAccepted(parse(text))).toBe(true);
});

test("no document that is one edit away is accepted unless graphql-js accepts it", () => {
  const kinds = new Set();
  for (const text of ORDINARY)
    for (const words of editsOf(text.split(" ")))
      for (const message of judge(words, kinds.size <= 35))
        kinds.add(message.replace(/"[^"]*"|Did you.*|found .*|: .*/g, ""));
  expect(kinds.size).toBeGreaterThan(35);
});

test("nor is one that is several edits away", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom(...WORDS));
  let refused = 0;
  const property = fc.property(fc.constantFrom(...ORDINARY), fc.array(edit, { maxLength: 3 }), (text, edits) => {
    const words = text.split(" ");
    for (const [at, length, word] of edits) words.splice(at % words.length, length, word);
    if (judge(words, refused <= 200).length > 0) refused++;
  });
  fc.assert(property, { seed: 1, numRuns: 5000, unbiased: true });
  expect(refused).toBeGreaterThan(200);
});
