import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { formatDiagnostics } from "../../src/compose/report.ts";

const source = (name, text) => ({ name, files: [{ name: `${name}.graphql`, text }] });
const site = (location, line, column) => ({ location, file: `${location}.graphql`, line, column });
const error = (sites, message = "It is wrong.") => ({ code: "WRONG", severity: "error", message, sites });

/** The source line and the caret's line. */
const excerpt = (text, line, column) =>
  formatDiagnostics([error([site("a", line, column)])], [source("a", text)])
    .split("\n")
    .slice(2, 4);

test("every site shows its line and a caret, and the count comes last", () => {
  const sources = [
    source("garden", "type Plant {\n  height: Int\n}"),
    source("shop", `${"\n".repeat(11)}type Plant @key(fields: "id") { height: Float }`),
  ];
  const diagnostics = [
    error([site("garden", 2, 3), site("shop", 12, 33)], "The types differ."),
    error([site("shop", 12, 25)]),
    { ...error([site("shop", 12, 12), { location: "garden" }]), severity: "warning" },
  ];
  expect(`\n${formatDiagnostics(diagnostics, sources)}`).toBe(`
error[WRONG]: The types differ.
  --> garden.graphql:2:3 (location garden)
 2 |   height: Int
   |   ^^^^^^
  --> shop.graphql:12:33 (location shop)
12 | type Plant @key(fields: "id") { height: Float }
   |                                 ^^^^^^

error[WRONG]: It is wrong.
  --> shop.graphql:12:25 (location shop)
12 | type Plant @key(fields: "id") { height: Float }
   |                         ^^^^

warning[WRONG]: It is wrong.
  --> shop.graphql:12:12 (location shop)
12 | type Plant @key(fields: "id") { height: Float }
   |            ^^^^
  --> location garden

2 errors, 1 warning
`);
});

test("no diagnostics, no text", () => {
  expect(formatDiagnostics([], [])).toBe("");
});

test("colour adds nothing but colour", () => {
  const report = (colour) => formatDiagnostics([error([site("a", 1, 6)])], [source("a", "type A")], { colour });
  expect(report(true)).toContain("\x1b[1;31merror[WRONG]");
  expect(stripVTControlCharacters(report(true))).toBe(report(false));
});

test.each([
  ["tabs and CRLF", "type A {\r\n\t\tb: C\r\n}", 2, 6, ["2 |     b: C", "  |        ^"]],
  ["a byte order mark", "\ufefftype A", 1, 7, ["1 | type A", "  |      ^"]],
  ["wide characters", '"植物" type A', 1, 6, ['1 | "植物" type A', "  |        ^^^^"]],
  ["the end of the file", "type A {\n", 2, 1, ["2 |", "  | ^"]],
])("the caret stands right with %s", (_, text, line, column, expected) => {
  expect(excerpt(text, line, column)).toEqual(expected);
});

test("a schema on one line is cut around the site", () => {
  const [line, caret] = excerpt(`${"a ".repeat(5000)}here${" b".repeat(5000)}`, 1, 10_001);
  expect(line.length).toBeLessThan(200);
  expect(line.indexOf("here")).toBe(caret.indexOf("^^^^"));
});

test("a schema's text cannot steer the terminal", () => {
  const report = formatDiagnostics([error([site("a", 1, 1)], "\x1b[2J")], [source("a", "type A # \x1b[2J")]);
  expect(report).not.toContain("\x1b");
});
