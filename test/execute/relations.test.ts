import { expect, test } from "vitest";
import { codesOf } from "../support/compose.ts";
import { FEDERATION, graphOf } from "../support/graph.ts";

const picker = ({ id }) => ({ id, name: `Picker ${id}` });
const crew = { sdl: "type Picker { id: ID! name: String } type Query { picker(id: ID!): Picker }", root: { picker } };
const overlay = `extend type Tree { picker: Picker @relation(field: "pickerId") }`;
const picked = { picker: { name: "Picker 7" } };

test.each([
  {
    sdl: `type Picker { id: ID! name: String }
      type Query { by(id: ID!, type: String!): Picker @stitch(key: "__typename id", arguments: "id: $.id, type: $.__typename") }`,
    root: { by: ({ id, type }) => ({ name: `${type} ${id}` }) },
  },
  { sdl: `type Picker @key(fields: "__typename id") { id: ID! name: String }`, entity: picker },
])("the target's key may also select __typename", async (target) => {
  const { ask } = graphOf({
    orchard: { sdl: "type Tree { pickerId: ID } type Query { tree: Tree }", overlay, root: { tree: { pickerId: 7 } } },
    target,
  });
  expect(await ask("{ tree { picker { name } } }")).toEqual({ data: { tree: picked } });
});

test.each([
  ["external", "@external", ""],
  ["overridden", "", `@override(from: "orchard")`],
])("a foreign key that is %s is read where it is served", async (_, inOrchard, inSurvey) => {
  const location = (root, directive) =>
    `${FEDERATION} type Tree @key(fields: "id") { id: ID! pickerId: ID ${directive} } type Query { ${root}: Tree }`;
  const { ask } = graphOf({
    orchard: { sdl: location("planted", inOrchard), overlay, root: { planted: { id: 1, pickerId: "stale" } } },
    survey: {
      sdl: location("seen", inSurvey),
      root: { seen: { id: 1, pickerId: 7 } },
      entity: () => ({ pickerId: 7 }),
    },
    crew,
  });
  expect(await ask("{ planted { picker { name } } seen { picker { name } } }")).toEqual({
    data: { planted: picked, seen: picked },
  });
});

test("a relation whose foreign key cannot be reached does not compose", () => {
  const codes = codesOf({
    orchard: `${FEDERATION} type Tree @key(fields: "id") { id: ID! pickerId: ID @external } type Query { tree: Tree } ${overlay}`,
    survey: `${FEDERATION} type Tree @key(fields: "id", resolvable: false) { id: ID! pickerId: ID @inaccessible }`,
    crew: crew.sdl,
  });
  expect(codes).toEqual(["UNSATISFIABLE_QUERY_PATH"]);
});
