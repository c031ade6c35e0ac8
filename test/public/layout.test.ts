/** Holds the layout that docs/contributing/architecture.md describes. */
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";
import { describe, expect, test } from "vitest";

/** A folder imports only from itself and from earlier rows. */
const LAYERS = [
  ["base"],
  ["mapping"],
  ["supergraph"],
  ["compose"],
  ["operation"],
  ["plan"],
  ["contracts"],
  ["execute"],
  ["location"],
  ["pipeline"],
  ["features"],
  ["transport"],
  ["config"],
  ["router"],
  ["daemon"],
  ["library", "cli"],
  ["index.ts"],
];

const IMPORT = /\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+)"/g;
const EXPORTED_TYPE = /^export (?:default |declare |abstract )*(?:type|interface|class) (\w+)/gm;

// Each check takes the files' texts by their paths within src, and lists what is wrong.

function importsOf(files) {
  return Object.entries(files).flatMap(([from, text]) =>
    [...text.matchAll(IMPORT)].map(([, path]) => ({ from, to: posix.join(posix.dirname(from), path) })),
  );
}

const describeImport = ({ from, to }) => `${from} imports ${to}`;
const folderOf = (path) => path.split("/")[0];
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));
const featureOf = (path) => /^features\/([^/]+)/.exec(path)?.[1];

function filesOutsideLayers(files) {
  return Object.keys(files).filter((path) => layerOf(path) === -1);
}

function importsAgainstLayers(files) {
  return importsOf(files)
    .filter(({ from, to }) => folderOf(from) !== folderOf(to) && layerOf(to) >= layerOf(from))
    .map(describeImport);
}

function importsBetweenFeatures(files) {
  return importsOf(files)
    .filter(({ from, to }) => featureOf(from) && featureOf(to) && featureOf(from) !== featureOf(to))
    .map(describeImport);
}

function cycles(files) {
  const imports = importsOf(files);
  const visited = new Set();
  const found = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) found.add([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const { from, to } of imports) if (from === file) visit(to, [...trail, file]);
  };
  for (const file of Object.keys(files)) visit(file, []);
  return [...found];
}

function repeatedTypeNames(files) {
  const paths = new Map();
  for (const [path, text] of Object.entries(files)) {
    for (const [, name] of text.matchAll(EXPORTED_TYPE)) paths.set(name, [...(paths.get(name) ?? []), path]);
  }
  return [...paths].filter(([, all]) => all.length > 1).map(([name, all]) => `${name}: ${all.join(", ")}`);
}

describe("in src", () => {
  const paths = globSync("**/*.{ts,tsx}", { cwd: "src" }).sort();
  const files = Object.fromEntries(paths.map((path) => [path, readFileSync(`src/${path}`, "utf8")]));

  test("the imports are found", () => {
    expect(importsOf(files)).toContainEqual({ from: "index.ts", to: "compose/diagnostic.ts" });
  });

  test.each([
    ["every folder has its layer", filesOutsideLayers],
    ["a folder imports only from earlier layers", importsAgainstLayers],
    ["no feature imports another", importsBetweenFeatures],
    ["no files form a cycle", cycles],
    ["no exported type name is declared twice", repeatedTypeNames],
  ])("%s", (_, check) => {
    expect(check(files)).toEqual([]);
  });
});

test("a front with no feature on loads no large package that it does not need", () => {
  const files = new Set(["workers/daemon.ts"]);
  const packages = new Set();
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/^import (?!type )[^;]*?from "([^"]+)"/gm)) {
      if (name.startsWith(".")) files.add(posix.join(posix.dirname(file), name));
      else packages.add(name);
    }
  }
  expect(packages).toContain("piscina");
  expect(["graphql", "zod", "yaml", "undici", "node:http"].filter((name) => packages.has(name))).toEqual([]);
});

describe("the checks find", () => {
  test("a folder that has no layer", () => {
    expect(filesOutsideLayers({ "base/a.ts": "", "extra/b.ts": "" })).toEqual(["extra/b.ts"]);
  });

  test.each([
    'import { b } from "../plan/b.ts";',
    'import type {\n  B,\n} from "../plan/b.ts";',
    'export * from "../plan/b.ts";',
    'import "../plan/b.ts";',
    'const { b } = await import(\n  "../plan/b.ts"\n);',
    'type B = import("../plan/b.ts").B;',
  ])("an import from a later layer, written as %j", (text) => {
    expect(importsAgainstLayers({ "compose/a.ts": text })).toEqual(["compose/a.ts imports plan/b.ts"]);
    expect(importsAgainstLayers({ "execute/a.ts": text })).toEqual([]);
  });

  test("imports between the library and the commands, and of the index", () => {
    const files = {
      "cli/a.ts": 'import "../library/b.ts";',
      "library/b.ts": 'import "../cli/a.ts"; import "../index.ts";',
    };
    expect(importsAgainstLayers(files)).toEqual([
      "cli/a.ts imports library/b.ts",
      "library/b.ts imports cli/a.ts",
      "library/b.ts imports index.ts",
    ]);
  });

  test("a feature that imports another", () => {
    const files = { "features/auth/a.ts": 'import "./b.ts"; import "../limits/c.ts"; import "../../base/d.ts";' };
    expect(importsBetweenFeatures(files)).toEqual(["features/auth/a.ts imports features/limits/c.ts"]);
  });

  test("a cycle, but not two ways to one file", () => {
    const files = { "a.ts": 'import "./b.ts"; import "./c.ts";', "b.ts": 'import("./c.ts");', "c.ts": "" };
    expect(cycles(files)).toEqual([]);
    expect(cycles({ ...files, "c.ts": 'import type { A } from "./a.ts";' })).toEqual(["a.ts → b.ts → c.ts → a.ts"]);
  });

  test("a name that is declared twice, but not one that is passed on or private", () => {
    const files = {
      "a.ts": "export type Step = 1;",
      "b.ts": "export interface Step {}",
      "c.ts": "export abstract class Step {}",
      "d.ts": 'export type { Step } from "./a.ts";\ninterface Step {}',
    };
    expect(repeatedTypeNames(files)).toEqual(["Step: a.ts, b.ts, c.ts"]);
  });
});
