import fc from "fast-check";
import { expect, test } from "vitest";
import { parseKey, printKey } from "../../../../src/compose/dialects/stitch/key.ts";
import { InvalidSyntax } from "../../../../src/compose/dialects/stitch/syntax.ts";
import { parseTemplate } from "../../../../src/compose/dialects/stitch/template.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { composed } from "../../../support/compose.ts";

const seeded = (numRuns) => ({ seed: 20_311, numRuns });
const PIECES = [
  ..."{}()[]:,$.'\"\\#@\n ",
  '"""',
  "...",
  "id",
  "farm",
  "code",
  "of",
  "__typename",
  "__proto__",
  "$.id",
  "$.farm.code",
  "1",
  "-",
  "null",
  "\ud800",
  "é",
];
const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((pieces) => pieces.join(""));
const damaged = (...texts) =>
  fc
    .tuple(fc.constantFrom(...texts), fc.nat(40), fc.nat(2), fc.constantFrom("", ...PIECES))
    .map(([text, at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut));
const keys = fc.oneof(soup, fc.string({ unit: "binary" }), damaged("id farm { code }", "{ id }", "of:id"));
const templates = fc.oneof(
  soup,
  fc.string({ unit: "binary" }),
  damaged("of: { a: $.farm.code, b: ['x', 1] }", '(id: $.id, of: "y")'),
);

test("any text is a key that reads back the same, or an error with a reason", () => {
  fc.assert(
    fc.property(keys, (text) => {
      const parsed = parseKey(text);
      if (parsed instanceof InvalidSyntax) expect(parsed.reason).toMatch(/[.?]$/);
      else expect(parseKey(printKey(parsed.key))).toEqual({ key: parsed.key });
    }),
    seeded(3000),
  );
});

test("any text is a template, or an error with a reason", () => {
  fc.assert(
    fc.property(templates, (text) => {
      const parsed = parseTemplate(text);
      if (parsed instanceof InvalidSyntax) expect(parsed.reason).toMatch(/[.?]$/);
      else expect(parsed).toBeInstanceOf(Map);
    }),
    seeded(3000),
  );
});

test("a string means the same in single and in double quotes", () => {
  fc.assert(
    fc.property(
      soup.filter((text) => text.isWellFormed()),
      (text) => {
        const double = JSON.stringify(text);
        const single = `'${double.slice(1, -1).replace(/\\.|'/g, (piece) => ({ "'": "\\'", '\\"': '"' })[piece] ?? piece)}'`;
        for (const quoted of [single, double]) expect(parseTemplate(`a: ${quoted}`).get("a").node.value).toBe(text);
      },
    ),
    seeded(1000),
  );
});

test("any key and template compose to a supergraph that loads again, or to diagnostics with a site", () => {
  const sdl =
    "scalar Json type Farm { code: ID } type Fleece { id: ID farm: Farm } type Query { get(id: ID, of: Json): Fleece }";
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.oneof(keys, fc.constant("id farm { code }")),
      fc.option(templates, { nil: undefined }),
      (key, template) => {
        const { supergraph, diagnostics } = composed({
          shed: { sdl, stitch: [{ field: "get", key, arguments: template }] },
        });
        outcomes.add(diagnostics[0]?.code);
        if (supergraph)
          expect(printSupergraph(loadSupergraph(printSupergraph(supergraph)))).toBe(printSupergraph(supergraph));
        else
          expect(diagnostics[0]).toMatchObject({
            code: expect.stringMatching(/^(KEY|RESOLVER)_/),
            sites: [{ line: 1 }],
          });
      },
    ),
    seeded(400),
  );
  expect([...outcomes]).toEqual(
    expect.arrayContaining([undefined, "KEY_INVALID_SYNTAX", "RESOLVER_INVALID_ARGUMENTS"]),
  );
});

test.each(["{a", "[", "a:{", "'", '"\\', '"""\\', "$.a", "(", " "])(
  "a very long run of %j ends in an error",
  (piece) => {
    const text = `${piece.repeat(100_000)}!`;
    expect(parseKey(text)).toBeInstanceOf(InvalidSyntax);
    expect(parseTemplate(text)).toBeInstanceOf(InvalidSyntax);
  },
);
