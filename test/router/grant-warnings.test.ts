import { expect, test } from "vitest";
import { compose, createRouter } from "../../src/index.ts";

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.7", import: ["@key", "@override"])';

function warningsOf(label, plugins) {
  const sdl = (field) => `${LINK} type Hut @key(fields: "id") { id: ID! beds: Int ${field} }`;
  const supergraph = compose({
    locations: { old: `${sdl("")} type Query { hut: Hut }`, fresh: sdl(`@override(from: "old", label: "${label}")`) },
  });
  const warnings = [];
  const logger = { info() {}, error() {}, warn: (_, message) => warnings.push(message) };
  void createRouter({ supergraph, locations: { old: () => ({}), fresh: () => ({}) }, plugins, logger }).close();
  return warnings;
}

test("an override label that nothing can turn on gets a warning", () => {
  expect(warningsOf("new-beds", [])).toEqual([expect.stringContaining("override labels (new-beds) and no plugin")]);
  expect(warningsOf("new-beds", [{ onOperation() {} }])).toEqual([]);
  expect(warningsOf("percent(5)", [])).toEqual([]);
});
