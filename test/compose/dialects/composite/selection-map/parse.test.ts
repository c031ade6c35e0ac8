import { expect, test } from "vitest";
import { print } from "../../../../../src/base/graphql-versions.ts";
import { parseSelectionMap } from "../../../../../src/compose/dialects/composite/selection-map/parse.ts";

/** The tree, with brackets around each choice and an arrow for each step. */
function show(map) {
  switch (map.kind) {
    case "field": {
      const given = map.arguments.length > 0 ? `(${map.arguments.map((node) => print(node)).join(", ")})` : "";
      return `${map.name}${given}${map.below ? ` > ${show(map.below)}` : ""}`;
    }
    case "on":
      return `<${map.type}> ${show(map.value)}`;
    case "object":
      return `{${map.members.map(({ name, value }) => `${name}: ${show(value)}`).join(", ")}}`;
    case "list":
      return `[${show(map.item)}]`;
    default:
      return `(${map.options.map(show).join(" | ")})`;
  }
}

test.each([
  ["pot", "pot"],
  ["pot . rim.width", "pot > rim > width"],
  ["<Tree>.trunk<Hollow>.depth", "<Tree> trunk > <Hollow> depth"],
  ["pot.{ width depth: rim.depth, }", "pot > {width: width, depth: rim > depth}"],
  ["beds[[{ name }]]", "beds > [[{name: name}]]"],
  ["beds[<Tree>.name | <Herb>.label]", "beds > [(<Tree> name | <Herb> label)]"],
  ["| a | b.c", "(a | b > c)"],
  ["{ by: { a } | { b } c }", "{by: ({a: a} | {b: b}), c: c}"],
  ["{ height(unit: CM) }", "{height: height(unit: CM)}"],
  ['name(or: "a) | #", at: { x: [1.5] }).first', 'name(or: "a) | #", at: {x: [1.5]}) > first'],
  ["\ufeff# why\r\npot(a: 1 # one )\n)", "pot(a: 1)"],
])("%s", (text, tree) => {
  expect(show(parseSelectionMap(text).map)).toBe(tree);
});

// The caret in each text marks where the error is reported.
test.each([
  ["^", "Expected a field's name, found the end of the map."],
  ["pot ^rim", 'Expected "|" or the end of the map, found "rim".'],
  ["pot.^", "Expected a field's name, found the end of the map."],
  ["pot.^[id]", `Expected a field's name, found "[".`],
  ["^[id]", `Expected a field's name, found "[".`],
  ["{ ^}", `Expected a field's name, found "}".`],
  ["{ pot^.rim }", `Expected a field's name or "}", found ".".`],
  ["{ pot ^", `Expected a field's name or "}", found the end of the map.`],
  ["pot<Clay>^", 'Expected ".", found the end of the map.'],
  ["pot<Clay>.^{ rim }", `Expected a field's name, found "{".`],
  ["beds[id, ^name]", "A list selects one value for each item. For several fields, write [{ one, other }]."],
  ["pot(^)", `Expected an argument's name, found ")".`],
  ["pot(unit: ^)", 'Unexpected ")".'],
  ["pot(unit: CM^", 'Expected ")", found the end of the map.'],
  ["pot(a: 1 ^} { b: 2)", 'Expected ")", found "}".'],
  ["a | ^🌱", `Expected a field's name, found "🌱".`],
])("%s does not parse", (marked, message) => {
  expect(parseSelectionMap(marked.replace("^", "")).error).toEqual({ message, at: marked.indexOf("^") });
});

test.each([
  ["a.", ""],
  ["{a:", ""],
  ["a[", ""],
  ["a<T>.", ""],
  ["[", "a"],
  ["[", "a(b:"],
])("%s nested without end is an error", (unit, start) => {
  expect(parseSelectionMap(start + unit.repeat(100_000)).error.message).toMatch(/nests more than 64/);
});
