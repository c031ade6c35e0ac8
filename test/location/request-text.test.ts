import { expect, test } from "vitest";
import { textOf } from "../../src/location/graphql/write-request.ts";
import { LITERAL_MARK } from "../../src/plan/plan.ts";
import { graphOf } from "../support/graph.ts";

test("one plan asks for what each request needs, whatever the one before it needed", async () => {
  const { ask } = graphOf({
    shelf: {
      sdl: `type Jar { id: ID! } type Tin { id: ID! } union Item = Jar | Tin
        type Query { items(ids: [ID!]!): [Item] }`,
      root: { items: ({ ids }) => ids.map((id) => ({ id, __typename: id[0] === "j" ? "Jar" : "Tin" })) },
    },
    labels: {
      sdl: `type Jar { id: ID! label: String } type Tin { id: ID! label: String }
        type Query { jar(id: ID!): Jar @stitch(key: "id") tins(ids: [ID!]!): [Tin]! @stitch(key: "id") }`,
      root: {
        jar: ({ id }) => ({ id, label: `of ${id}` }),
        tins: ({ ids }) => ids.map((id) => ({ id, label: `of ${id}` })),
      },
    },
  });
  const query = "query ($ids: [ID!]!) { items(ids: $ids) { ... on Jar { label } ... on Tin { label } } }";
  for (const list of ["j1", "j1", "j2", "j1 j2", "j3", "t1", "t2 t3", "t1 j1", "j1 j2 t2", "t4", "j4"]) {
    const ids = list.split(" ");
    expect(await ask(query, { ids })).toEqual({ data: { items: ids.map((id) => ({ label: `of ${id}` })) } });
  }
});

test("a text that is kept depends on its own literals alone", () => {
  const fetch = {
    kind: "query",
    directives: { pieces: [""], declarations: [], fragments: [] },
    declarations: [{ literal: { number: 0, type: "String" } }],
  };
  const parts = [{ text: { pieces: [` a(x: ${LITERAL_MARK}0${LITERAL_MARK})`], declarations: [0], fragments: [] } }];
  const batches = [{ step: { values: [] }, groups: [{ parts, count: 1 }] }];
  const textFor = (...literals) => textOf({ fetch, batches, context: { literals, literalsAsVariables: false } });
  const first = textFor('"own"', '"one"');
  expect(textFor('"own"', '"another"')).toBe(first);
  expect(textFor('"new"', '"one"').head).toContain('a(x: \\"new\\")');
});
