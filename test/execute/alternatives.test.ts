import { expect, test } from "vitest";
import { planOperation } from "../../src/plan/plan-operation.ts";
import { loadSupergraph } from "../../src/supergraph/file/index.ts";
import { apolloSupergraph, v2 } from "../support/apollo.ts";
import { errorsOf, graphOf, planOf } from "../support/graph.ts";

/** A Relay service of these types. An id starts with its type, and `unknown` answers any other. */
function relay(types, { unknown = () => null, directive = "" } = {}) {
  const node = ({ id }) => {
    const type = types.find((name) => id.startsWith(name));
    return type
      ? { __typename: type, id, name: id.endsWith("!") ? new Error("No name.") : `${types} ${id}` }
      : unknown(id);
  };
  const objects = types.map((type) => `type ${type} implements Node ${directive} { id: ID! name: String! }`);
  return {
    sdl: `interface Node { id: ID! } ${objects.join(" ")}
      type Query ${directive} { node(id: ID!): Node nodes(ids: [ID!]!): [Node]! query: Query }`,
    root: { node, nodes: ({ ids }) => ids.map((id) => node({ id })), query: () => ({ node }) },
  };
}
const raising = { unknown: (id) => new Error(`No ${id} here.`) };
const NAMES = "id ... on User { name } ... on Order { name }";

test("every location is asked, each for its own types, in one wave", () => {
  const locations = { users: relay(["User"]).sdl, orders: relay(["Order"]).sdl };
  expect(planOf(locations, `{ node(id: "x") { ${NAMES} } }`)).toMatchInlineSnapshot(`
    "
    1 users   node(id: "x") { __typename id ... on User { name } }
    2 orders  node(id: "x") { __typename id ... on Order { name } }
    "
  `);
});

test("the first value that is not null wins, item by item, also below a nested root", async () => {
  const { ask, requests } = graphOf({ users: relay(["User", "Tag"]), orders: relay(["Order", "Tag"]) });
  const query = `{ a: node(id: "Order1") { ${NAMES} } b: node(id: "x") { id }
    nodes(ids: ["Order2", "x", "Tag3", "User4"]) { __typename ... on Tag { name } } }`;
  expect(await ask(query)).toEqual({
    data: {
      a: { id: "Order1", name: "Order,Tag Order1" },
      b: null,
      nodes: [{ __typename: "Order" }, null, { __typename: "Tag", name: "User,Tag Tag3" }, { __typename: "User" }],
    },
  });
  expect(requests).toHaveLength(2);
  expect(await ask('{ query { a: node(id: "User1") { id } b: node(id: "Order1") { id } } }')).toEqual({
    data: { query: { a: { id: "User1" }, b: { id: "Order1" } } },
  });
});

test("the object's fields in other locations are joined as usual", async () => {
  const post = {
    sdl: 'type Order @key(fields: "id") { id: ID! due: String } type Query { due(id: ID!): Order @lookup @internal }',
    root: { due: ({ id }) => ({ due: `by ${id}` }) },
  };
  const { ask } = graphOf({ users: relay(["User"]), orders: relay(["Order"]), post });
  expect((await ask('{ nodes(ids: ["User1", "Order2"]) { ... on Order { due } } }')).data.nodes).toEqual([
    {},
    { due: "by Order2" },
  ]);
});

test("what the winner cannot reach comes from another location's answer", async () => {
  const orders = relay(["Order", "Tag"]);
  const { ask } = graphOf({
    users: relay(["User", "Tag"]),
    orders: {
      sdl: `${orders.sdl} extend type Tag { uses: Int }`,
      root: {
        nodes: ({ ids }) => ids.map((id) => orders.root.node({ id })).map((found) => found && { ...found, uses: 7 }),
      },
    },
  });
  expect((await ask('{ nodes(ids: ["Tag1", "User2", "Order3"]) { id ... on Tag { name uses } } }')).data.nodes).toEqual(
    [{ id: "Tag1", name: "User,Tag Tag1", uses: 7 }, { id: "User2" }, { id: "Order3" }],
  );
});

test("two locations' types of one name are told apart once one is renamed", async () => {
  const { ask } = graphOf({
    shop: relay(["User"]),
    cms: { ...relay(["User"]), root: { node: ({ id }) => ({ __typename: "User", id }) }, rename: { User: "Editor" } },
  });
  expect((await ask('{ a: node(id: "User1") { __typename } b: node(id: "x") { __typename } }')).data).toEqual({
    a: { __typename: "User" },
    b: { __typename: "Editor" },
  });
});

test("an error counts only where no other location has the object", async () => {
  const { ask } = graphOf({ users: relay(["User"], raising), orders: relay(["Order"], raising) });
  expect(await ask('{ node(id: "Order1") { id } }')).toEqual({ data: { node: { id: "Order1" } } });
  const reply = await ask('{ nodes(ids: ["User1", "x", "Order!"]) { id ... on Order { called: name } } }');
  expect(reply.data.nodes).toEqual([{ id: "User1" }, null, null]);
  expect(errorsOf(reply)).toEqual(["nodes.1: No x here.", "nodes.2.called: No name."]);
});

test("errors within an object that has lost do not count", async () => {
  const nullable = (location) => ({ ...location, sdl: location.sdl.replaceAll("String!", "String") });
  const node = ({ id }) => ({ __typename: "Tag", id, name: new Error("Not mine.") });
  const { ask } = graphOf({
    users: nullable(relay(["User", "Tag"])),
    orders: { ...nullable(relay(["Order", "Tag"])), root: { node } },
  });
  const query = (id) => `{ node(id: "${id}") { ... on Tag { name } } }`;
  expect(await ask(query("Tag1"))).toEqual({ data: { node: { name: "User,Tag Tag1" } } });
  expect(errorsOf(await ask(query("x")))).toEqual(["node.name: Not mine."]);
});

test("an object of a type that its location omits does not win", async () => {
  const { ask } = graphOf({ users: { ...relay(["User", "Tag"]), omit: ["Tag"] }, orders: relay(["Order", "Tag"]) });
  expect(await ask('{ node(id: "Tag1") { ... on Tag { name } } }')).toEqual({
    data: { node: { name: "Order,Tag Tag1" } },
  });
});

test("a location that refuses another's id in a non-null field loses no other field", async () => {
  const [users, orders] = ["User", "Order"].map((type) => {
    const { sdl, root } = relay([type], raising);
    const nodes = ({ ids }) => (ids.every((id) => id.startsWith(type)) ? root.nodes({ ids }) : new Error("Not mine."));
    return {
      sdl: sdl.replace("): Node ", `): Node! count${type}: Int `),
      root: { ...root, nodes, [`count${type}`]: 1 },
    };
  });
  const query = `{ countUser countOrder a: node(id: "User1") { id } b: node(id: "Order2") { id }
    nodes(ids: ["Order3"]) { id } }`;
  expect(await graphOf({ users, orders }).ask(query)).toEqual({
    data: { countUser: 1, countOrder: 1, a: { id: "User1" }, b: { id: "Order2" }, nodes: [{ id: "Order3" }] },
  });
});

test("a location that is down costs only the objects that nobody else has", async () => {
  const { ask } = graphOf({ users: { ...relay(["User"]), reply: "<html>" }, orders: relay(["Order"]) });
  const reply = await ask('{ nodes(ids: ["User1", "Order2"]) { id } }');
  expect(reply.data.nodes).toEqual([null, { id: "Order2" }]);
  expect(reply.errors).toMatchObject([{ path: ["nodes", 0], extensions: { location: "users" } }]);
});

test("lists of different lengths are not matched by position", async () => {
  const dropping = { ...relay(["User"]), reply: '{"data":{"nodes":[]}}' };
  const { ask } = graphOf({ users: dropping, orders: relay(["Order"]) });
  expect((await ask('{ nodes(ids: ["x", "Order2"]) { id } }')).data.nodes).toEqual([null, { id: "Order2" }]);
});

test("only one location is asked if it has all of the types, or is the entrypoint", () => {
  const query = '{ node(id: "x") { id } }';
  const [all, users, orders] = [["User", "Order"], ["User"], ["Order"]].map((types) => relay(types).sdl);
  expect(planOf({ all, users }, query)).toMatch(/^\n1 all .*\n$/);
  expect(planOf({ users, orders }, query, { entrypoints: { "Query.node": "users" } })).toMatch(/^\n1 users .*\n$/);
});

test("Federation's locations need no type in common for it", () => {
  const [users, orders] = ["User", "Order"].map((type) => v2(relay([type], { directive: "@shareable" }).sdl));
  expect(planOf({ users, orders }, '{ node(id: "x") { id } }')).toMatch(/1 users .*\n2 orders /);
});

test("Federation's locations are alternatives too, from their schemas and from Apollo's supergraph", async () => {
  const [users, orders] = ["User", "Order"].map((type) => relay([type, "Tag"], { directive: "@shareable" }));
  const { ask } = graphOf({ users: { ...users, sdl: v2(users.sdl) }, orders: { ...orders, sdl: v2(orders.sdl) } });
  const query = `{ node(id: "Order1") { ${NAMES} } }`;
  expect((await ask(query)).data.node).toEqual({ id: "Order1", name: "Order,Tag Order1" });
  const supergraph = loadSupergraph(apolloSupergraph({ users: v2(users.sdl), orders: v2(orders.sdl) }));
  expect(planOperation(supergraph, { query }).plan.fetches).toHaveLength(2);
});
