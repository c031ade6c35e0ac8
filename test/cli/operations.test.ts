// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are scripts
import { print } from "graphql";
import { expect, test } from "vitest";
import { describePlace, documentOf, readOperations } from "../../src/cli/operations/client-operations.ts";

const read = (files) => readOperations(Object.entries(files).map(([name, text]) => ({ name, text })));
const listed = (files) =>
  read(files).operations.map((one) => `${describePlace(one.place)}: ${print(documentOf(one)).replace(/\s+/g, " ")}`);

test("operations are found in scripts, with their lines and the fragments of other files", () => {
  const page = [
    "// gql`query Commented { a }`",
    "const help = <p>It's a query {count} `here</p>;",
    "const A = gql`",
    "  query A { ...Jar }",
    "  ${JAR}`;",
    "const B = graphql(`{ b }`), C = /* GraphQL */ `{ c }`;",
    "fetch(url, { body: JSON.stringify({ query: 'query D { d(s: \"x\") }' }) });",
    "const prose = `query for {${count}} jars`, other = css`{ color }`;",
    "const ALL = gql`${A} ${B}`, route = server.graphql('/api');",
  ];
  const files = {
    "page.tsx": page.join("\n"),
    "jar.TS": "const id = <T>(x: T) => x; const JAR = `#graphql\nfragment Jar on Query { jar }`;",
  };
  expect(listed(files)).toEqual([
    "A at page.tsx:4: query A { ...Jar } fragment Jar on Query { jar }",
    "an operation at page.tsx:6: { b }",
    "an operation at page.tsx:6: { c }",
    'D at page.tsx:7: query D { d(s: "x") }',
  ]);
  expect(read(files).unreadable).toEqual([]);
});

test("a marked document that is broken, or put together at run time, is not passed over", () => {
  const { unreadable } = read({ "a.js": "\ngql`\n{ a `;\ngql`{ a ${more} }`" });
  expect(unreadable).toEqual([expect.stringMatching(/^a.js:3: Syntax Error/), expect.stringMatching(/^a.js:4: A \$/)]);
});

test("nor is an unmarked operation that is put together at run time", () => {
  const script = "send(`query { hut(id: ${id}) { name } }`);\nsend(`mutation Book($n: Int) { book { id ${MORE} } }`);";
  expect(read({ "a.js": script }).unreadable).toEqual(
    [1, 2].map((line) => expect.stringContaining(`a.js:${line}: A $`)),
  );
});

test("of fragments with one name the nearest counts, and one that is missing or in doubt is not passed over", () => {
  const fragments = { "web/parts/f": "fragment F on Query { a }", "ios/f": "fragment F on Query { b }" };
  expect(listed({ "web/q": "{ ...F }", ...fragments })).toEqual([
    "an operation at web/q:1: { ...F } fragment F on Query { a }",
  ]);
  expect(read({ q: "{ ...F ...G }", ...fragments }).unreadable).toEqual([
    "q:1: The fragment F differs in web/parts/f and ios/f. Rename one, or leave one out.",
    "q:1: None of the files has the fragment G. Name its file too.",
  ]);
});

test("both kinds of manifest are read", () => {
  const files = {
    "relay.json": JSON.stringify({ 1: "query A { a }" }),
    "apollo.json": JSON.stringify({ operations: [{ id: "2", body: "{ b }" }] }),
  };
  expect(listed(files)).toEqual([
    "A in relay.json, with the id 1: query A { a }",
    "an operation in apollo.json, with the id 2: { b }",
  ]);
});
