import fc from "fast-check";
import { expect, test } from "vitest";
import { graphOf } from "../support/graph.ts";

const asAscii = (json) =>
  json.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const anyText = fc
  .array(fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("\\", "\\u00e9", '"', "\ud800", "\ue000", "é")))
  .map((parts) => parts.join(""));

test("any text passes through a variable, a key and a reply, however the JSON spells it", async () => {
  let spell = (json) => json;
  const answering =
    (make) =>
    async ({ variables }) => ({
      body: Buffer.from(spell(JSON.stringify({ data: make(Object.values(variables)[0]) }))),
    });
  const { ask } = graphOf({
    first: {
      sdl: "type Note { id: ID! } type Query { note(id: ID!): Note }",
      reply: answering((id) => ({ note: { id } })),
    },
    second: {
      sdl: 'type Note { id: ID! text: String } type Query { notes(ids: [ID!]!): [Note]! @stitch(key: "id") }',
      reply: answering((ids) => ({ notes: ids.map((text) => ({ text })) })),
    },
  });
  const passes = async (id, escaped) => {
    spell = escaped ? asAscii : (json) => json;
    expect(await ask("query ($id: ID!) { note(id: $id) { id text } }", spell(JSON.stringify({ id })))).toEqual({
      data: { note: { id, text: id } },
    });
  };
  await fc.assert(fc.asyncProperty(anyText, fc.boolean(), passes), { seed: 1, numRuns: 300 });
});

test("a reply that is no UTF-8 still gives valid UTF-8", async () => {
  const reply = async () => ({ body: Buffer.from('{"data":{"name":"caf\xe9"}}', "latin1") });
  expect(await graphOf({ only: { sdl: "type Query { name: String }", reply } }).askText("{ name }")).toBe(
    '{"data":{"name":"caf\ufffd"}}',
  );
});

test("numbers that a double would change keep their digits in variables, keys and replies", async () => {
  const { askText, requests } = graphOf({
    bank: {
      sdl: "scalar Big type Account { no: Big! } type Query { accounts(over: Big): [Account] }",
      reply: '{"data":{"accounts":[{"no":9007199254740993},{"no":9007199254740992}]}}',
    },
    ledger: {
      sdl: 'scalar Big type Account { no: Big! sum: Big } type Query { sums(nos: [Big!]!): [Account]! @stitch(key: "no") }',
      reply: '{"data":{"sums":[{"sum":0.1000000000000000055511},{"sum":{"of":[1e400,"12345678901234567890"]}}]}}',
    },
  });
  expect(
    await askText("query ($over: Big) { accounts(over: $over) { no sum } }", '{"over":-123456789012345678901}'),
  ).toBe(
    '{"data":{"accounts":[{"no":9007199254740993,"sum":0.1000000000000000055511},{"no":9007199254740992,"sum":{"of":[1e400,"12345678901234567890"]}}]}}',
  );
  expect(requests[0].text).toContain(":-123456789012345678901}");
  expect(requests[1].text).toContain("[9007199254740993,9007199254740992]");
});

test("a custom scalar passes untouched, in a variable, a key, a reply and an error's extensions", async () => {
  const value = '{"z":10.50,"2":100.00,"1":[1E3,-0,"\\u00e9"]}';
  const { askText, requests } = graphOf({
    till: {
      sdl: "scalar Raw type Sale { total: Raw! } type Query { sale(like: Raw): Sale }",
      reply: `{"data":{"sale":{"total":${value.replaceAll(",", " ,\r\n ")}}}}`,
    },
    tax: {
      sdl: 'scalar Raw type Sale { total: Raw! tax: Raw } type Query { taxed(totals: [Raw!]!): [Sale]! @stitch(key: "total") }',
      reply: `{"data":{"taxed":[{"tax":2.10}]},"errors":[{"message":"rounded","extensions":{"of":${value}}}]}`,
    },
  });
  expect(await askText("query ($like: Raw) { sale(like: $like) { total tax } }", `{"like":${value}}`)).toBe(
    `{"data":{"sale":{"total":${value},"tax":2.10}},"errors":[{"message":"rounded","extensions":{"of":${value}}}]}`,
  );
  expect(requests.map(({ text }) => text.includes(value))).toEqual([true, true]);
});

test("members are found in any order and however their names are escaped, and equal keys are sent once", async () => {
  const { ask, requests } = graphOf({
    shelf: {
      sdl: 'enum Form { BOUND LOOSE } type Book { id: ID! form: Form pages: Int } type Query { books: [Book] book(id: ID!): Book @stitch(key: "id") }',
      reply:
        '{"x":[{}],"d\\u0061ta":{"books":[{"pages":7.0,"f\\u006frm":"B\\u004fUND","id":"é"},{"id":"\\u00e9","form":"LOOSE","pages":1e1}]}}',
    },
    loans: {
      sdl: 'type Book { id: ID! lent: Boolean } type Query { lent(ids: [ID!]!): [Book]! @stitch(key: "id") }',
      root: { lent: ({ ids }) => ids.map(() => ({ lent: true })) },
    },
  });
  expect((await ask("{ books { form pages lent } }")).data.books).toEqual([
    { form: "BOUND", pages: 7, lent: true },
    { form: "LOOSE", pages: 10, lent: true },
  ]);
  expect(Object.values(requests[1].variables)).toEqual([["é"]]);
});

test("an ID that a location writes as a large number keeps its digits", async () => {
  const { ask } = graphOf({ only: { sdl: "type Query { id: ID }", reply: '{"data":{"id":9007199254740993}}' } });
  expect(await ask("{ id }")).toEqual({ data: { id: "9007199254740993" } });
});

test("a key keeps its JSON type", async () => {
  const { ask } = graphOf({
    old: { sdl: "type Peg { id: ID! } type Query { peg: Peg }", reply: '{"data":{"peg":{"id":7}}}' },
    rack: {
      sdl: 'type Peg { id: ID! next: Int } type Query { at(no: Int!): Peg @stitch(key: "id") }',
      root: { at: ({ no }) => ({ next: no + 1 }) },
    },
  });
  expect(await ask("{ peg { id next } }")).toEqual({ data: { peg: { id: "7", next: 8 } } });
});

test("no name is reserved", async () => {
  const { askText } = graphOf({
    only: { sdl: "type Query { constructor(a: Int): Int _0: Int }", root: { constructor: ({ a }) => a, _0: 2 } },
  });
  expect(await askText("query ($__proto__: Int) { __proto__: constructor(a: $__proto__) _0 }", '{"__proto__":1}')).toBe(
    '{"data":{"__proto__":1,"_0":2}}',
  );
});

test("a large reply of shared entities is whole, also where a null bubbles between them", async () => {
  const text = 'a "long"\ntext é '.repeat(2000);
  const { ask } = graphOf({
    rack: {
      sdl: "type Book { id: ID! } type Slot { book: Book no: Int! } type Query { slots: [Slot] }",
      reply: JSON.stringify({
        data: {
          slots: Array.from({ length: 200 }, (_, no) => ({ book: { id: `${no % 2}` }, no: no % 7 ? no : null })),
        },
      }),
    },
    texts: {
      sdl: 'type Book { id: ID! text: String } type Query { books(ids: [ID!]!): [Book]! @stitch(key: "id") }',
      root: { books: ({ ids }) => ids.map((id) => ({ text: id + text })) },
    },
  });
  const { data } = await ask("{ slots { book { text } no } }");
  expect(data.slots).toEqual(
    Array.from({ length: 200 }, (_, no) => (no % 7 ? { book: { text: (no % 2) + text }, no } : null)),
  );
});
