import { describe, expect, test } from "vitest";
import { parseJson, writeJson } from "../../src/mapping/json.ts";
import { parseMapping, parseTemplate } from "../../src/mapping/parse.ts";
import { prepareMapping } from "../../src/mapping/prepare.ts";
import { shapeOf } from "../../src/mapping/shape.ts";

const HUT = {
  id: 7,
  name: "Sérac",
  open: true,
  warden: null,
  "sleeps-at-most": 14,
  geo: { metres: 3140, point: { lat: 46, lon: 8 } },
  rooms: [{ beds: 4, tags: ["a"] }, { beds: 10 }],
  trail_ids: [[1, 2], [3]],
};

const run = (text, input = HUT) => prepareMapping(parseMapping(text, 3))(input, { args: { unit: "m" } });

describe("a mapping gives", () => {
  test.each([
    ["id name absent", { id: 7, name: "Sérac" }],
    ["height: geo.metres # in metres\n unit: $args.unit", { height: 3140, unit: "m" }],
    [`most: 'sleeps-at-most' "name"`, { most: 14, name: "Sérac" }],
    ["id geo.point { lat }", { id: 7, lat: 46 }],
    ["id $.warden { name }", null],
    ["keeper: { id: id }", { keeper: { id: 7 } }],
    ["warden { name }", { warden: null }],
    ["name { length }", { name: "Sérac" }],
    ["$.rooms { beds }", [{ beds: 4 }, { beds: 10 }]],
    ["trails: trail_ids { id: $ }", { trails: [[{ id: 1 }, { id: 2 }], [{ id: 3 }]] }],
    ["rooms.tags", [["a"], null]],
    ["rooms.beds->size", 2],
    ["geo { metres } geo { point { lat } }", { geo: { metres: 3140, point: { lat: 46 } } }],
    ["rooms { beds } rooms { n: $(1) }", { rooms: [4, 10].map((beds) => ({ beds, n: 1 })) }],
    ["a: warden a: id b: id b: name", { a: null, b: "Sérac" }],
    ['a: true b: "name" c: $(true) d: $("name")', { b: "Sérac", c: true, d: "name" }],
    ["$([1., -.5, 'a\\'\\n', null, absent, { k: id, },])", [1, -0.5, "a'\n", null, null, { k: 7 }]],
    ["warden? id? a: warden?->toString b: warden->toString", { id: 7, b: "" }],
    ["a: $(warden ?? absent ?? 1) b: $(absent ?! warden ?! 1) c: $(absent ?? warden)", { a: 1, b: null, c: null }],
    ["$.rooms->as($all)->first->as($beds, @.beds) { beds: $beds rooms: $all->size }", { beds: 4, rooms: 2 }],
    ["$.rooms->map([@.beds, $.id])", [4, 10].map((beds) => [beds, 7])],
    ["a: constructor b: __proto__ c: name.length d: $->get('toString')", {}],
  ])("%s", (text, expected) => {
    expect(run(text)).toEqual(expected);
  });

  test("a member named __proto__ as any other", () => {
    expect(writeJson(run("__proto__: geo.point $ { __proto__: { id } }"))).toBe(
      '{"__proto__":{"lat":46,"lon":8,"id":7}}',
    );
  });

  test("a long integer with all of its digits", () => {
    const input = parseJson(Buffer.from('\ufeff{"é":9007199254740993,"b":[1.5,"é"]}'));
    const text = "a: 'é' b s: $.'é'->toString same: $.'é'->eq(9007199254740993) more: $.'é'->gt(1)";
    expect(writeJson(run(text, input))).toBe(
      '{"a":9007199254740993,"b":[1.5,"é"],"s":"9007199254740993","same":true,"more":true}',
    );
  });

  test("exact sums, products and order of long integers", () => {
    const id = "9007199254740993";
    const text = `$([${id}->add(2), ${id}->gt(9007199254740992), ${id}->mod(10), 1790000000001->mul(1000001), '20000000000001'->parseInt(16)])`;
    expect(writeJson(run(text))).toBe(`[9007199254740995,true,3,1790001790001000001,${id}]`);
  });

  test("without changing its input", () => {
    const input = structuredClone(HUT);
    run("geo geo: { extra: id } rooms rooms { more: beds }", input);
    expect(input).toEqual(HUT);
  });
});

test.each([
  ["1->echo([@, id])", [1, 7]],
  ["1->map(@->add(1))", [2]],
  ["[1, 5, 9]->filter(@->gt(1))", [5, 9]],
  ["[1, 5]->filter(@)", undefined],
  ["[1, 5, 'x']->find(@->gte(5))", 5],
  ["[1]->find(false)", undefined],
  ["2->match([1, 'a'], ['b'], [@, 'c'])", "c"],
  ["2->match([1, 'a'])", undefined],
  ["[[1, 2]->first, '😀b'->first, 'ab'->last, []->last]", [1, "😀", "b", null]],
  ["[[1, 2]->get(-1), 'ab'->get(0), { a: 1 }->get('a'), [1]->get(3)]", [2, "a", 1, null]],
  ["[[1, 2, 3]->slice(1), 'abc'->slice(-2, 2), 'abc'->slice(2, 9), 'abc'->slice(2, 1)]", [[2, 3], "ab", "c", ""]],
  ["[name->size, geo->size, [1]->size, 1->size]", [6, 2, 1, null]],
  ["{ a: 1 }->entries", [{ key: "a", value: 1 }]],
  ["[[1, null, true, 'a']->joinNotNull('-'), [[1]]->joinNotNull('-')]", ["1-true-a", null]],
  [
    "[{ a: [1] }->eq({ a: [1.0] }), 1->eq('1'), 1->ne(2), 1->in([2, 1]), [1]->contains(2)]",
    [true, false, true, true, false],
  ],
  ["['a'->lt('b'), 2->lte(2), 1->gt('0')]", [true, true, null]],
  [
    "[false->and(1), true->and(true, false), true->or(1), false->or(1), true->not, 0->not]",
    [false, false, true, null, false, null],
  ],
  ["[1->add(2, 3), 5->sub(1), 2->mul(3), 7->div(2), 7->mod(4), 1->div(0), '1'->add(1)]", [6, 4, 6, 3.5, 3, null, null]],
  ["[1.5->toString, true->toString, [1]->toString]", ["1.5", "true", null]],
  [
    "['042'->parseInt, -3.9->parseInt, 'ff'->parseInt(16), '12px'->parseInt, '2'->parseInt(2)]",
    [42, -3, 255, null, null],
  ],
  ["[{ a: 1 }->jsonStringify, '[1]'->jsonParse, '{'->jsonParse]", ['{"a":1}', [1], null]],
  ["['a,b,c'->split(',', 2), ' a '->trim, ' a '->trimStart, ' a '->trimEnd]", [["a", "b"], "a", "a ", " a"]],
  ["{ hut_id: { BED_COUNT: 1 } }->keysToCamelCase", { hutId: { BED_COUNT: 1 } }],
  ["{ hut_id: [{ BED_COUNT: 1 }] }->keysToCamelCaseDeep", { hutId: [{ bedCount: 1 }] }],
  ["absent->echo(1)", undefined],
])("the methods of %s", (expression, expected) => {
  expect(run(`$(${expression})`)).toEqual(expected);
});

/** `‸` marks where the fault is. */
test.each([
  ["id‸, name", "no commas"],
  ["id ‸geo.point", "has no name"],
  ["geo { id‸", 'Expected "}", but found the end'],
  ["a: ‸'open", "has no end"],
  ["a: ‸1", "$( )"],
  ["id->‸frist", "Did you mean first?"],
  ["id->‸typeof", "no method typeof"],
  ["id->‸slice", "takes 1 or 2 arguments, and is given 0"],
  ["$(a ?? b ‸?! c)", "cannot be mixed"],
  ["id ‸... kind", "connect/v0.4"],
  ["id->as(‸x)", "a variable to bind"],
  [`${"a { ".repeat(64)}a ‸{`, "at most 64 deep"],
  ["id‸?", "connect/v0.3", 2],
  ["$($.a ‸?? 1)", "connect/v0.3", 2],
  ["$(‸id)", "connect/v0.3", 2],
])("%s is refused", (marked, message, version = 3) => {
  expect(() => parseMapping(marked.replace("‸", ""), version)).toThrow(
    expect.objectContaining({ at: marked.indexOf("‸"), message: expect.stringContaining(message) }),
  );
});

test("a template's placeholder may hold braces", () => {
  const pieces = parseTemplate("/a/{$({ b: '}' }).b}/{$args.unit}", 3);
  const filled = pieces.map((piece) =>
    typeof piece === "string" ? piece : prepareMapping(piece)({}, { args: { unit: "m" } }),
  );
  expect(filled).toEqual(["/a/", "}", "/", "m"]);
});

test("what a mapping reads of a variable is followed through blocks, methods and bindings", () => {
  const uses = new Map();
  shapeOf(
    parseMapping("a: $batch { id geo { lat } } b: $batch->map(@.geo.lon) c: $this->as($t)->echo($t->get('n'))", 3),
    uses,
  );
  const tree = (below) => Object.fromEntries([...below].map(([name, use]) => [name, tree(use.below)]));
  expect(tree(uses)).toEqual({ batch: { id: {}, geo: { lat: {}, lon: {} } }, this: { n: {} } });
});
