/** Keeps docs/reference/diagnostics.md true and whole. */
import { readdirSync, readFileSync } from "node:fs";
import { DirectiveLocation } from "graphql";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { formatDiagnostics } from "../../src/compose/report.ts";
import { composed, inputsOf } from "../support/compose.ts";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const block = (text, language) => text.match(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s"))?.[1] ?? "";

function locationsIn(example, settings) {
  const locations = example.split(/^# (?=\w+: )/m).slice(1);
  return Object.fromEntries(
    locations.map((text) => {
      const [, name, dialect, files] = text.match(/^(\w+): ([\w-]+)\n(.*)/s);
      const [sdl, ...overlays] = files.split("# its overlay\n");
      return [name, { ...settings?.[name], sdl, overlays, dialect: dialect === "detected" ? undefined : dialect }];
    }),
  );
}

const [introduction, ...sections] = read("docs/reference/diagnostics.md").split(/^### /m);
const entries = sections.map((text) => ({
  code: text.match(/^\w+/)[0],
  severity: text.includes("\n\nA warning.") ? "warning" : "error",
  locations: locationsIn(block(text, "graphql"), parse(block(text, "yaml"))?.locations),
  options: parse(block(text, "yaml"))?.compose,
}));

test.each(entries.map((entry) => [entry.code, entry]))("the example of %s gives just that", (code, entry) => {
  const { diagnostics, supergraph } = composed(entry.locations, entry.options);
  expect(new Set(diagnostics.map((found) => `${found.severity} ${found.code}`))).toEqual(
    new Set([`${entry.severity} ${code}`]),
  );
  expect(supergraph !== undefined).toBe(entry.severity === "warning");
});

test("the report at the top is what serger prints", () => {
  const sample = block(introduction, "text");
  const { locations } = entries.find(({ code }) => sample.includes(`[${code}]`));
  expect(formatDiagnostics(composed(locations).diagnostics, inputsOf(locations))).toBe(sample);
});

test("every code of the composer is listed, once", () => {
  const files = readdirSync(new URL("../../src/compose", import.meta.url), { recursive: true });
  const source = files.flatMap((file) => (file.endsWith(".ts") ? read(`src/compose/${file}`) : [])).join("\n");
  // A code is a string in upper snake case, of which a part may be filled in.
  const written = [...source.matchAll(/["`]((?:[A-Z]+|\$\{[^}]+\})(?:_(?:[A-Z]+|\$\{[^}]+\}))+)["`]/g)].map(
    ([, code]) => code,
  );
  const codes = entries.map(({ code }) => code);
  const isListed = (code) => codes.some((listed) => listed.match(`^${code.replace(/\$\{[^}]+\}/g, "\\w+")}$`));
  expect(written.length).toBeGreaterThan(codes.length / 2);
  expect(written.filter((code) => !(code in DirectiveLocation) && !isListed(code))).toEqual([]);
  expect(codes).toEqual([...new Set(codes)]);
});
