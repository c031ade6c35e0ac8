import { readFileSync } from "node:fs";
import fc from "fast-check";
import { buildSchema, print } from "graphql";
import { expect, test } from "vitest";
import { planOperation } from "../../../src/plan/plan-operation.ts";
import { printPlan } from "../../../src/plan/print.ts";
import { printApiSchema } from "../../../src/supergraph/api-schema.ts";
import { VERSION_2_MARKS } from "../../../src/supergraph/file/format.ts";
import { loadSupergraph, printSupergraph, SupergraphError } from "../../../src/supergraph/file/index.ts";
import { damage } from "../damage.ts";
import { harbour } from "../harbour.ts";

// Files like this one are in users' hands. Never write it again: give a new version a fixture of its own.
const versionOne = readFileSync(new URL("fixtures/version-1.graphql", import.meta.url), "utf8");
const comparable = ({ document, schema: _, ...rest }) => ({
  sdl: print(document),
  order: [...rest.locations.keys()],
  ...rest,
});
const lineOf = (text) => versionOne.slice(0, versionOne.indexOf(text)).split("\n").length;

test("a supergraph comes back from its file as it was, and prints the same again", () => {
  const file = printSupergraph(harbour);
  const loaded = loadSupergraph(file);
  expect(comparable(loaded)).toEqual(comparable(harbour));
  expect(printSupergraph(loaded)).toBe(file);
});

test("a file of version 1 opens", () => {
  expect(comparable(loadSupergraph(versionOne))).toEqual(comparable(harbour));
});

test("a file of version 2, which has every mark of that version, opens and means the same", () => {
  const versionTwo = readFileSync(new URL("fixtures/version-2.graphql", import.meta.url), "utf8");
  const marksIn = (file) => file.match(/(?<!directive )@serger__\w+/g).sort();
  expect(marksIn(versionTwo)).toEqual(
    expect.arrayContaining(Object.keys(VERSION_2_MARKS).map((name) => `@serger__${name}`)),
  );
  const supergraph = loadSupergraph(versionTwo);
  expect(marksIn(printSupergraph(supergraph))).toEqual(marksIn(versionTwo));
  const query = `{ skippers { licence logs(order: LATEST) { title } boats { fee postage sails { area } } } tides(at: {}) }`;
  expect(printPlan(planOperation(supergraph, { query }).plan)).toMatchInlineSnapshot(`
    "1 harbour  skippers { currency licence id boats { id tons } }
    2 logbook  tides(at: {hour: 12})
    3 logbook  entries(by: $.id, sort: NEW) on Entry { title: headline }  # after 1
    4 harbour  _entities(representations: {id: $.id}) on Boat { fee(currency: ^Skipper{currency}) }  # after 1
    5 post     _boats(input: {keys: {id: $.id, tons: $.tons}}) on Boat { postage }  # after 1
    6 depot    _0_Boat_sails(representations: {id: $.id}) on Boat { sails { area } }  # after 1"
  `);
});

test("a file with a BOM and CRLF opens", () => {
  expect(comparable(loadSupergraph(`\uFEFF${versionOne.replaceAll("\n", "\r\n")}`))).toEqual(comparable(harbour));
});

test("the file is valid SDL for other tools", () => {
  expect(buildSchema(printSupergraph(harbour)).getType("Boat")).toBeDefined();
});

test("a field that is the same wherever its type is has no mark", () => {
  expect(printSupergraph(harbour)).toContain("  id: ID!\n  name: String\n}");
});

test("a newer version is refused, even where it does not parse", () => {
  const file = `${versionOne.replace("version: 1", "version: 3")} ???`;
  expect(() => loadSupergraph(file)).toThrow(/^line 3: The supergraph has format version 3.*Upgrade serger/);
});

test("a plain schema is told from a supergraph", () => {
  expect(() => loadSupergraph("type Query { a: Int }")).toThrow("not a supergraph");
});

test("a file that is cut between two definitions is refused", () => {
  expect(() => loadSupergraph(versionOne.slice(0, versionOne.indexOf("# The vocabulary")))).toThrow("cut short");
});

test.each([
  ['@serger__entrypoint(in: "crew")', '@serger__entrypoint(in: "crow")', 'The location "crow" is not declared'],
  ["commonMembers: true", "commonMember: true", 'nothing named "commonMember"'],
  ["external: true", "external: 1", "no Boolean"],
  ['key: "id skipper{id}"', 'key: "id skipper{age}"', "Person.age, which is not defined"],
  ['provides: "skipper{name}"', 'provides: "skipper{name"', "does not parse"],
  ['type: "Boat!"', 'type: "Ship!"', "Ship! is not defined"],
  ['members: "Boat"', 'members: "Person"', "Person is not a member of Craft"],
  ["skipper: Person", "skipper: Parson", 'Unknown type "Parson"'],
  ["name: String\n}", "name String\n}", "Syntax Error"],
])("damage to %j is reported at its line", (sound, broken, message) => {
  const load = () => loadSupergraph(versionOne.replace(sound, broken));
  expect(load).toThrow(message);
  expect(load).toThrow(new RegExp(`^line ${lineOf(sound)}: .*compose it again`));
});

test("a damaged file gives a usable supergraph or a SupergraphError", () => {
  const property = fc.property(damage(versionOne), (text) => {
    let loaded = harbour;
    try {
      loaded = loadSupergraph(text);
    } catch (error) {
      expect(error).toBeInstanceOf(SupergraphError);
      expect(error.message).not.toMatch(/Cannot read prop|is not a function|is not iterable/);
      return;
    }
    printApiSchema(loaded);
    expect(comparable(loadSupergraph(printSupergraph(loaded)))).toEqual(comparable(loaded));
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});
