import { expect, test } from "vitest";
import { createRouter, loadSupergraph } from "../../src/index.ts";
import { FEDERATION, graphOf } from "../support/graph.ts";

function shop() {
  let stock = 10;
  let rings = 0;
  const sell = () => ({ id: stock-- && "1", query: {}, next: {} });
  return graphOf({
    till: {
      sdl: `${FEDERATION} type Item @key(fields: "id") { id: ID! query: Query next: Mutation }
        type Query { item: Item } type Mutation { sell: Item }`,
      root: { sell, item: { id: "1", next: {} } },
    },
    store: {
      sdl: `${FEDERATION} type Item @key(fields: "id") { id: ID! left: Int }
        type Query { stock: Int } type Mutation { ring: Int }`,
      root: { stock: () => stock, ring: () => ++rings },
      entity: () => ({ left: stock }),
    },
  });
}
const kindsOf = (requests) => requests.map(({ location, query }) => `${location} ${/\w+/.exec(query)}`);

test("a mutation's joins, and the queries in its payload, are done before the next mutation runs", async () => {
  const { data } = await shop().ask("mutation { a: sell { left } b: sell { query { stock } } c: sell { left } }");
  expect(data).toEqual({ a: { left: 9 }, b: { query: { stock: 8 } }, c: { left: 7 } });
});

test("neighbours share a request up to the first that needs a join", async () => {
  const { ask, requests } = shop();
  expect((await ask("mutation { a: sell { id } b: sell { left } c: sell { id } }")).data.b).toEqual({ left: 8 });
  expect(kindsOf(requests)).toEqual(["till mutation", "store query", "till mutation"]);
});

test("a mutation in a payload runs once at its own location, in a request of its own", async () => {
  const { ask, requests } = shop();
  const { data } = await ask("mutation { sell { left next { ring } } ring }");
  expect(data).toEqual({ sell: { left: 9, next: { ring: 1 } }, ring: 2 });
  expect(kindsOf(requests)).toEqual(["till mutation", "store query", "store mutation", "store mutation"]);
});

test("a query that leads to a mutation elsewhere cannot be sent with GET", async () => {
  const refuse = () => expect.unreachable();
  const router = await createRouter({
    supergraph: loadSupergraph(shop().supergraph),
    locations: { till: refuse, store: refuse },
  });
  const query = encodeURIComponent("{ item { next { ring } } }");
  const response = await router.fetch(new Request(`http://router.invalid/graphql?query=${query}`));
  await router.close();
  expect([response.status, (await response.json()).errors[0].extensions.code]).toEqual([405, "MUTATION_OVER_GET"]);
});
