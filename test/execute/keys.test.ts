import { expect, test } from "vitest";
import { codesOf } from "../support/compose.ts";
import { errorsOf, FEDERATION, graphOf } from "../support/graph.ts";

const echo = ({ id }) => ({ id, got: JSON.stringify(id) });
const related = (from, to, value) =>
  graphOf({
    rows: {
      sdl: `scalar Long type Row { ref: ${from} } type Query { row: Row }`,
      overlay: 'extend type Row { fox: Fox @relation(field: "ref") }',
      reply: `{"data":{"row":{"ref":${value}}}}`,
    },
    den: { sdl: `type Fox { id: ${to}! got: String } type Query { fox(id: ${to}!): Fox }`, root: { fox: echo } },
  });

test.each([
  ["ID", "Int", '"7"', "7"],
  ["ID", "Int", "7", "7"],
  ["String", "Int", '"-007"', "-7"],
  ["Long", "Int", '"7"', "7"],
  ["Int", "String", "7.0", '"7"'],
  ["ID", "String", "7", '"7"'],
  ["Long", "String", "9007199254740993", '"9007199254740993"'],
  ["Float", "ID", "1.5", '"1.5"'],
  ["String", "Float", '"1.5"', "1.5"],
])("a foreign key of %s goes to a resolver's %s: %s as %s", async (from, to, value, got) => {
  expect(await related(from, to, value).ask("{ row { fox { got } } }")).toEqual({ data: { row: { fox: { got } } } });
});

test.each([
  ['type Fox { id: ID! got: String } type Query { foxes(ids: [Int!]!): [Fox]! @stitch(key: "id") }', ""],
  ["type Fox @boundary { id: ID! got: String } type Query { foxes(ids: [Int!]!): [Fox]! @boundary }", "@boundary"],
])("a key that is no value of the argument costs only its own object: %s", async (sdl, mark) => {
  const { ask } = graphOf({
    wood: {
      sdl: `type Fox ${mark} { id: ID! } type Query { seen: [Fox] }`,
      root: { seen: [{ id: 7 }, { id: "x" }, { id: 2 ** 31 }] },
    },
    den: { sdl, root: { foxes: ({ ids }) => ids.map((id) => echo({ id })) } },
  });
  const reply = await ask("{ seen { got } }");
  expect(reply.data.seen).toEqual([{ got: "7" }, { got: null }, { got: null }]);
  expect(reply.errors.map(({ path }) => path.join("."))).toEqual(["seen.1.got", "seen.2.got"]);
});

test.each([
  ["Boolean", "Int", ["KEY_TYPE_NOT_CONVERTIBLE"]],
  ["ID", "Boolean", ["KEY_TYPE_NOT_CONVERTIBLE"]],
  ["Int", "Tone", ["KEY_TYPE_NOT_CONVERTIBLE"]],
  ["String", "Tone", []],
  ["Long", "Boolean", []],
])("a key or foreign key of %s for a resolver's %s gives %j", (from, to, codes) => {
  const types = "scalar Long enum Tone { WARM }";
  const rows = `${types} type Row { ref: ${from} fox: Fox @relation(field: "ref") } type Query { row: Row }`;
  expect(codesOf({ rows, den: `${types} type Fox { id: ${to}! } type Query { fox(id: ${to}!): Fox }` })).toEqual(codes);
  expect(codesOf({ rows, den: `${FEDERATION} ${types} type Fox @key(fields: "id") { id: ${to}! }` })).toEqual(codes);
  const boxed = `input By { id: ${to}! } type Query { fox(by: By): Fox @stitch(key: "id", arguments: "by: { id: $.id }") }`;
  expect(codesOf({ den: `${types} type Fox { id: ${from}! } ${boxed}` })).toEqual(codes);
});

test("a lookup's argument of another scalar gets its key converted, unless @is says that they are alike", async () => {
  const wood = 'type Fox @key(fields: "id") { id: ID! } type Query { seen: Fox }';
  const den = (is) =>
    `type Fox @key(fields: "id") { id: ID! got: String } type Query { fox(id: Int! ${is}): Fox @lookup }`;
  const { ask } = graphOf({
    wood: { sdl: wood, root: { seen: { id: "7" } } },
    den: { sdl: den(""), root: { fox: echo } },
  });
  expect(await ask("{ seen { got } }")).toEqual({ data: { seen: { got: "7" } } });
  expect(codesOf({ den: den('@is(field: "id")') })).toEqual(["IS_INVALID_FIELDS"]);
});

test("a foreign key goes into a representation as the scalar of the target's key", async () => {
  const { ask } = graphOf({
    rows: {
      sdl: "type Row { ref: ID } type Query { row: Row }",
      overlay: 'extend type Row { fox: Fox @relation(field: "ref") }',
      root: { row: { ref: "7" } },
    },
    den: { sdl: `${FEDERATION} type Fox @key(fields: "id") { id: Int! got: String }`, entity: echo },
  });
  expect((await ask("{ row { fox { got } } }")).data.row.fox).toEqual({ got: "7" });
});

const PLACES = [{ code: "1", slug: "a", size: 1 }, { slug: "b", size: 2 }, { size: 3 }];

test("an object whose first key is null is fetched by its next, in the same request and without the null", async () => {
  const keys = '@key(fields: "code") @key(fields: "slug")';
  const { ask, requests } = graphOf({
    map: {
      sdl: `${FEDERATION} type Place ${keys} { code: ID slug: String size: Int } type Query { places: [Place] }`,
      root: { places: PLACES },
    },
    atlas: {
      sdl: `${FEDERATION} type Place ${keys} { code: ID slug: String size: Int @external got: String @requires(fields: "size") }`,
      entity: ({ __typename, ...given }) => ({ got: JSON.stringify(given) }),
    },
  });
  const reply = await ask("{ places { got } }");
  expect(reply.data.places.map(({ got }) => JSON.parse(got))).toEqual([
    { code: "1", size: 1 },
    { slug: "b", size: 2 },
    null,
  ]);
  expect([requests.length, errorsOf(reply)]).toEqual([2, []]);
});

test("each of those keys may have a resolver of its own", async () => {
  const { ask } = graphOf({
    map: { sdl: "type Place { code: ID slug: String } type Query { places: [Place] }", root: { places: PLACES } },
    atlas: {
      sdl: `type Place { code: ID slug: String town: String }
        type Query { byCode(code: ID!): Place @stitch(key: "code") bySlugs(slugs: [String!]!): [Place]! @stitch(key: "slug") }`,
      root: { byCode: ({ code }) => ({ town: code }), bySlugs: ({ slugs }) => slugs.map((town) => ({ town })) },
    },
  });
  expect((await ask("{ places { town } }")).data.places).toEqual([{ town: "1" }, { town: "b" }, { town: null }]);
});

test("a requirement names an object by the interface object that its location knows", async () => {
  const { ask } = graphOf({
    books: {
      sdl: `${FEDERATION} interface Work @key(fields: "id") { id: ID! title: String }
        type Poem implements Work @key(fields: "id") { id: ID! title: String }
        type Shelf @key(fields: "id") { id: ID! top: Work } type Query { shelf: Shelf }`,
      root: { shelf: { id: 5, top: { __typename: "Poem", id: 1, title: "Ode" } } },
    },
    signs: {
      sdl: `${FEDERATION} type Work @interfaceObject @key(fields: "id") { id: ID! title: String @external }
        type Shelf @key(fields: "id") { id: ID! top: Work @external sign: String @requires(fields: "top { title }") }`,
      entity: ({ top }) => ({ sign: `${top.__typename} ${top.title}` }),
    },
  });
  expect((await ask("{ shelf { sign } }")).data.shelf).toEqual({ sign: "Work Ode" });
});
