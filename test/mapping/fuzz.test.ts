import fc from "fast-check";
import { expect, test } from "vitest";
import { writeJson } from "../../src/mapping/json.ts";
import { METHODS } from "../../src/mapping/methods.ts";
import { parseMapping, parseTemplate } from "../../src/mapping/parse.ts";
import { prepareMapping } from "../../src/mapping/prepare.ts";
import { shapeOf } from "../../src/mapping/shape.ts";
import { MappingError } from "../../src/mapping/syntax.ts";

/** Set MAPPING_RUNS for a longer search. */
const settings = { seed: 20, numRuns: Number(process.env.MAPPING_RUNS ?? 600) };

const key = fc.constantFrom("a", "b", "'c d'", "__proto__");
const some = (item, separator) => fc.array(item, { maxLength: 3 }).map((items) => items.join(separator));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(" "));

const { mapping } = fc.letrec((tie) => {
  const shallow = (...options) => fc.oneof({ maxDepth: 3, depthIdentifier: "mapping", depthSize: "small" }, ...options);
  const methods = [...METHODS].map(([name, { takes }]) =>
    joined(
      `->${name}(`,
      fc.array(tie("term"), { minLength: takes[0], maxLength: Math.min(takes[1], 2) }).map(String),
      ")",
    ),
  );
  const step = shallow(joined(".", key), fc.constantFrom("?", "->as($v)"), fc.oneof(...methods));
  const block = joined("{", tie("mapping"), "}");
  return {
    path: joined(
      shallow(key, fc.constantFrom("$", "@", "$v", "$args"), joined("$(", tie("term"), "??", tie("term"), ")")),
      some(step, " "),
    ),
    term: shallow(
      fc.constantFrom("1", "-2.5", "'x'", "true", "null", "12345678901234567890"),
      tie("path"),
      joined("[", some(tie("term"), ","), "]"),
      joined("{", some(joined(key, ":", tie("term")), ","), "}"),
    ),
    mapping: some(shallow(key, joined("k :", tie("path")), joined("k :", block), joined("$ . a", block)), " "),
  };
});

const input = fc.dictionary(fc.constantFrom("a", "b", "c d"), fc.jsonValue({ maxDepth: 2 }), { noNullPrototype: true });

test("whatever the grammar makes is parsed, and gives JSON that has only the members of its shape", () => {
  fc.assert(
    fc.property(mapping, input, (text, value) => {
      const parsed = parseMapping(text, 3);
      const before = JSON.stringify(value);
      const result = JSON.parse(writeJson(prepareMapping(parsed)(value, { args: value })));
      expect(JSON.stringify(value)).toBe(before);
      if (!text.includes("$ . a"))
        expect([...shapeOf(parsed).members.keys()]).toEqual(expect.arrayContaining(Object.keys(result)));
    }),
    settings,
  );
});

test("damaged text is parsed, or refused at a place within it", () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.string({ unit: fc.constantFrom(..."{}()[]$@?!.,:'\"\\#->1a \n\0😀"), maxLength: 3 }),
  );
  let refused = 0;
  fc.assert(
    fc.property(mapping, edit, fc.constantFrom(parseMapping, parseTemplate), (whole, [place, cut, added], parse) => {
      const at = place % (whole.length + 1);
      const text = whole.slice(0, at) + added + whole.slice(at + cut);
      try {
        parse(text, 3);
      } catch (error) {
        refused++;
        expect(error).toBeInstanceOf(MappingError);
        expect(error.at).toBeLessThanOrEqual(text.length);
      }
    }),
    settings,
  );
  expect(refused).toBeGreaterThan(settings.numRuns / 10);
});
