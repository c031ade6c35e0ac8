import { expect, test } from "vitest";
import { errorsOf, FEDERATION, graphOf } from "../support/graph.ts";

const fail = (message) => () => new Error(message);
const vessels = (jar, inner = { id: "2" }) =>
  graphOf({
    shelf: {
      sdl: `${FEDERATION} type Query { vessel: Vessel }
        type Vessel @key(fields: "id") @interfaceObject { id: ID! inner: Vessel! }`,
      root: { vessel: { id: "1", inner } },
      entity: () => ({ inner }),
    },
    kinds: {
      sdl: `${FEDERATION} type Query { open: Boolean }
        type Jar implements Vessel @key(fields: "id") { id: ID! litres: Int! grams: Int }
        type Pot implements Vessel @key(fields: "id") { id: ID! }
        interface Vessel @key(fields: "id") { id: ID! }`,
      entity: ({ id }) => ({ __typename: "Jar", id, ...jar }),
    },
  });

test("an error that took an interface object's type along keeps its path", async () => {
  const reply = await vessels({ litres: fail("leaks") }).ask("{ vessel { ... on Jar { size: litres } } }");
  expect(errorsOf(reply)).toEqual(["vessel.size: leaks"]);
});

test("an error of a field that was fetched twice is reported once", async () => {
  const query = "{ vessel { inner { ... on Jar { grams } } ... on Jar { inner { __typename } } } }";
  expect(errorsOf(await vessels({ grams: fail("stuck") }).ask(query))).toEqual(["vessel.inner.grams: stuck"]);
});

test("an interface object's field that every type adds to is fetched once, so its error has a path", async () => {
  const { ask } = vessels({}, { id: fail("lost") });
  const reply = await ask(
    "{ vessel { inner { id } ... on Jar { inner { __typename } } ... on Pot { inner { x: id } } } }",
  );
  expect(errorsOf(reply)).toEqual(["vessel.inner.id: lost"]);
});

test("an interface object's fields come in the order of its type", async () => {
  const text = await vessels({}).askText("{ vessel { ... on Jar { b: id } a: id b: id } }");
  expect(text).toBe('{"data":{"vessel":{"b":"1","a":"1"}}}');
});
