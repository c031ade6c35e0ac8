import { expect, test } from "vitest";
import { loadSupergraph } from "../../src/supergraph/file/index.ts";
import { graphOf } from "../support/graph.ts";

const LONG = "9223372036854775807";
const service = (field, size, ratio = "1") => ({
  sdl: `scalar Long directive @cap(at: Long = ${size}) on FIELD
    input Page { word: String size: Long = ${size} ratio: [Float] = ${ratio} } input Outer { page: Page = {} }
    type Query { ${field}(page: Page, outer: Outer = {}, old: Int = 1): Int }`,
  root: {},
});
const sentBy = async (second, query, variables) => {
  const { ask, requests } = graphOf({ first: service("a", LONG), second });
  expect(await ask(query, variables)).not.toHaveProperty("errors");
  return requests.map(({ text }) => text);
};

test("no default is sent to a location that has the same, however it writes it", async () => {
  const sent = await sentBy(
    service("b", LONG, "[1.0]"),
    "query ($p: Page) { a(page: { word: null }) b(page: $p) @cap }",
    { p: {} },
  );
  expect(sent).toEqual([
    '{"query":"query { a(page: {word: null}) }","variables":{}}',
    '{"query":"query($v0: Page) { b(page: $v0) @cap }","variables":{"v0":{}}}',
  ]);
});

test("one that differs is sent to that location alone, with all its digits, wherever it would apply", async () => {
  const sent = await sentBy(service("b", "9223372036854775806"), "query ($p: Page) { a(page: $p) b(page: $p) @cap }", {
    p: {},
  });
  expect(sent).toEqual([
    '{"query":"query($v0: Page) { a(page: $v0) }","variables":{"v0":{}}}',
    `{"query":"query($v1: Page) { b(page: $v1, outer: {page: {size: ${LONG}}}) @cap(at: ${LONG}) }","variables":{"v1":{"size":${LONG}}}}`,
  ]);
});

test("it reaches into a variable's nested defaults, and leaves what the client gave", async () => {
  const query = "query ($o: Outer, $p: Page) { b(outer: $o, page: $p) }";
  const [sent] = await sentBy(service("b", "2"), query, { o: {}, p: { size: null } });
  expect(sent).toContain(`"v0":{"size":null},"v1":{"page":{"size":${LONG}}}`);
});

test("a graph is version 2 only where a default differs, and in a file of release 0.1 each shared one may", () => {
  const fileOf = (size) => graphOf({ first: service("a", "1"), second: service("b", size) }).supergraph;
  const othersIn = (file) => [...(loadSupergraph(file).locations.get("second").otherDefaults ?? [])].sort();
  const [same, differing] = [fileOf("1"), fileOf("2")];
  expect([same, differing].map((file) => /version: (\d)/.exec(file)[1])).toEqual(["1", "2"]);
  expect([othersIn(same), othersIn(differing)]).toEqual([[], ["@cap(at:)", "Page.size"]]);
  const released = same.replace(/^directive @serger__otherDefault.*\n/m, "");
  expect(othersIn(released)).toEqual(["@cap(at:)", "Outer.page", "Page.ratio", "Page.size"]);
});

test("a variable inside a custom scalar is declared as that scalar, where the location lacks its type", async () => {
  const { ask, requests } = graphOf({
    prices: { sdl: "type Query { price: Float }" },
    search: {
      sdl: "scalar Json type Query { find(where: Json): String count: Int }",
      root: { find: (args) => JSON.stringify(args) },
    },
  });
  const { data } = await ask("query ($f: Float, $n: Int) { find(where: { f: $f, n: $n }) }", { f: 1.5, n: 2 });
  expect(data.find).toBe('{"where":{"f":1.5,"n":2}}');
  expect(requests[0].query).toContain("($v0: Json, $v1: Int)");
});

test("a directive on a variable's definition goes with it", async () => {
  const sdl = "directive @secret on VARIABLE_DEFINITION type Query { echo(word: String): Int }";
  const { ask, requests } = graphOf({ only: { sdl, root: {} } });
  await ask("query ($w: String @secret) { echo(word: $w) }");
  expect(requests[0].query).toContain("($v0: String @secret)");
});
