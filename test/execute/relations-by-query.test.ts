import { expect, test } from "vitest";
import { composed } from "../support/compose.ts";
import { errorsOf, graphOf, planOf } from "../support/graph.ts";

const users = {
  sdl: "type User { id: ID  codes: [String] } type Query { users: [User] }",
  root: { users: [{ id: 1, codes: ["1b", "2a"] }, { id: 2, codes: [] }, { id: 1, codes: null }, { id: null }] },
};
function ordersOf({ userId, first, by }) {
  if (userId === 13) throw new Error("No such user.");
  const all = ["a", "b", "c"].map((letter) => ({ code: userId + letter }));
  return (by === "NEWEST" ? all.reverse() : all).slice(0, first);
}
const orders = {
  sdl: `type Order { code: String! } type Page { nodes: [Order!]! cursor: String } enum Sort { OLDEST NEWEST }
    input Condition { userId: Int, paid: Boolean } input Range { from: Int! to: Int! }
    type Query {
      ordersOf(userId: Int!, first: Int = 3, by: Sort): [Order!]!
      page(condition: Condition, after: String): Page
      withCodes(codes: [String!]!): [Order!]!
      near(code: String!): [Order]
      within(range: Range, limit: Int!): [Order]
      count(userId: Int): Int
    }`,
  root: {
    ordersOf,
    page: ({ condition, after }) => ({ nodes: ordersOf({ ...condition, first: 1 }), cursor: `${after}+` }),
    withCodes: ({ codes }) => codes.toSorted().map((code) => ({ code })),
    near: ({ code }) => [{ code }, { code: `${code}!` }],
  },
};
const post = {
  sdl: 'type Order { code: String! due: String } type Query { due(codes: [String!]!): [Order]! @stitch(key: "code") }',
  root: { due: ({ codes }) => codes.map((code) => ({ due: `by ${code}` })) },
};
const relation = (signature, query, argument, field = "id") =>
  `extend type User { ${signature} @relation(field: "${field}", query: "${query}", argument: "${argument}") }`;
const ORDERS = relation("orders(first: Int = 2, by: Sort): [Order!]", "ordersOf", "userId");
const graphWith = (overlay, root = users.root) => graphOf({ users: { ...users, overlay, root }, orders, post });
const codesIn = ({ data }) =>
  data.users.map(({ orders }) =>
    orders
      ?.flat()
      .map(({ code }) => code)
      .join(" "),
  );

test("a relation is a call of its root field for each key, with the relation's own arguments", () => {
  const locations = { users: users.sdl + ORDERS, orders: orders.sdl, post: post.sdl };
  expect(planOf(locations, "query($by: Sort) { users { orders(by: $by) { due } } }")).toMatchInlineSnapshot(`
    "
    1 users   users { id }
    2 orders  ordersOf(userId: $.id, first: 2, by: $by) { code }  # after 1
    3 post    due(codes: $.code) { due }  # after 2
    "
  `);
});

test("all of a wave go in one request, each distinct key once, and a null key is not sent", async () => {
  const { ask, requests, supergraph } = graphWith(ORDERS);
  const reply = await ask("{ users { orders { code due } last: orders(first: 1, by: NEWEST) { code } } }");
  expect(codesIn(reply)).toEqual(["1a 1b", "2a 2b", "1a 1b", undefined]);
  expect(reply.data.users[1]).toMatchObject({ orders: [{ due: "by 2a" }, { due: "by 2b" }], last: [{ code: "2c" }] });
  expect(requests.map(({ location }) => location)).toEqual(["users", "orders", "post"]);
  expect(requests[1].query.match(/ordersOf/g)).toHaveLength(4);
  expect(supergraph).toContain("(version: 2)");
});

test("variables and literals are passed on, whichever request made the plan", async () => {
  const { ask } = graphWith(ORDERS);
  const firstOf = async (...given) => codesIn(await ask(...given))[0];
  const query = "query($n: Int, $by: Sort) { users { orders(first: $n, by: $by) { code } } }";
  expect(await firstOf(query, { n: 1, by: "NEWEST" })).toBe("1c");
  expect(await firstOf(query)).toBe("1a 1b");
  for (const n of [1, 3, 0, 1])
    expect(await firstOf(`{ users { orders(first: ${n}) { code } } }`)).toBe(["1a", "1b", "1c"].slice(0, n).join(" "));
});

test("a connection is paged, by a key that goes into an input object", async () => {
  const { ask } = graphWith(relation("orders(after: String): Page", "page", "condition.userId"));
  const { data } = await ask('{ users { orders(after: "é\\"") { cursor nodes { due } } } }');
  expect(data.users[1].orders).toEqual({ cursor: 'é"+', nodes: [{ due: "by 2a" }] });
  expect(data.users[3].orders).toBeNull();
});

test.each([
  ["whole, to an argument that is a list", "[Order]", "withCodes", "codes", "1b 2a"],
  ["item by item, to one that is not", "[[Order]]", "near", "code", "1b 1b! 2a 2a!"],
])("a list of foreign keys is sent %s", async (_, type, query, argument, codes) => {
  const { ask } = graphWith(relation(`orders: ${type}`, query, argument, "codes"));
  expect(codesIn(await ask("{ users { orders { code } } }"))).toEqual([codes, "", undefined, undefined]);
});

test("its root field may be renamed or omitted, with its arguments and their types", async () => {
  const rename = { "Query.ordersOf(by:)": "order", "Query.ordersOf(userId:)": "user", "Sort.NEWEST": "LATEST" };
  const overlay = relation("orders(order: ShopSort): [ShopOrder!]", "ordersOf", "userId");
  for (const omit of [[], ["Query.ordersOf"]]) {
    const { ask } = graphOf({ users: { ...users, overlay }, orders: { ...orders, prefix: "Shop", rename, omit } });
    const query = "query($by: ShopSort) { users { orders(order: $by) { code } also: orders(order: LATEST) { code } } }";
    const [{ orders: found, also }] = (await ask(query, { by: "LATEST" })).data.users;
    expect([found[0], also[0]]).toEqual([{ code: "1c" }, { code: "1c" }]);
  }
});

test("its own arguments may be renamed, and those of a root field in its own location", async () => {
  const rename = { "User.orders(first:)": "limit" };
  const apart = { users: { ...users, overlay: ORDERS, rename }, orders };
  const sdl = `${users.sdl} ${orders.sdl.replace("type Query", "extend type Query")}`;
  const root = { ...users.root, ...orders.root };
  const together = { shop: { sdl, root, overlay: ORDERS, rename: { ...rename, "Query.ordersOf(by:)": "order" } } };
  for (const locations of [apart, together])
    expect(codesIn(await graphOf(locations).ask("{ users { orders(limit: 1, by: NEWEST) { code } } }"))[0]).toBe("1c");
});

test("of several locations that have its root field, it asks the one that clients get", () => {
  const locations = { users: users.sdl + ORDERS, old: orders.sdl, orders: orders.sdl };
  const query = "{ users { orders { code } } }";
  expect(planOf(locations, query)).toContain("2 orders ");
  expect(planOf(locations, query, { entrypoints: { "Query.ordersOf": "old" } })).toContain("2 old ");
});

test("its objects may be of a union", async () => {
  const feed = {
    sdl: "union Event = Like | Post type Like { stars: Int } type Post { text: String } type Query { feed(of: ID!): [Event] }",
    root: {
      feed: ({ of }) => [
        { __typename: "Like", stars: 5 },
        { __typename: "Post", text: `by ${of}` },
      ],
    },
  };
  const { ask } = graphOf({ users: { ...users, overlay: relation("feed: [Event]", "feed", "of") }, feed });
  const { data } = await ask("{ users { feed { ... on Like { stars } ... on Post { text } } } }");
  expect(data.users[1].feed).toEqual([{ stars: 5 }, { text: "by 2" }]);
});

test("its value may be a scalar, an enum or a list of them", async () => {
  const stats = {
    sdl: `enum Rank { GOLD } scalar JSON
      type Query { count(of: Int!, times: Int): Int! ranks(of: ID, least: Rank): [Rank] extra(of: ID): JSON size(of: String): Int }`,
    root: {
      count: ({ of, times }) => (of === 2 ? new Error("No count.") : of * times),
      ranks: ["GOLD"],
      extra: ({ of }) => ({ of }),
      size: ({ of }) => of.length,
    },
    prefix: "Stats",
    rename: { "Rank.GOLD": "TOP" },
    omit: ["Query.*"],
  };
  const overlay = [
    relation("count(times: Int): Int", "count", "of"),
    relation("ranks(least: StatsRank): [StatsRank]", "ranks", "of"),
    relation("extra: StatsJSON", "extra", "of"),
    relation("sizes: [Int]", "size", "of", "codes"),
  ].join(" ");
  const reply = await graphOf({ users: { ...users, overlay }, stats }).ask(
    "{ users { count(times: 5) ranks extra sizes } }",
  );
  expect(reply.data.users).toEqual([
    { count: 5, ranks: ["TOP"], extra: { of: "1" }, sizes: [2, 2] },
    { count: null, ranks: ["TOP"], extra: { of: "2" }, sizes: [] },
    { count: 5, ranks: ["TOP"], extra: { of: "1" }, sizes: null },
    { count: null, ranks: null, extra: null, sizes: null },
  ]);
  expect(errorsOf(reply)).toEqual(["users.1.count: No count."]);
});

test("a requirement may select a relation that is a leaf", () => {
  const locations = {
    users: users.sdl + relation("count: Int", "count", "userId"),
    orders: orders.sdl,
    club: `type User @key(fields: "id") { id: ID vip(orders: Int @require(field: "count")): Boolean }
      type Query { member(id: ID!): User @lookup @internal }`,
  };
  expect(planOf(locations, "{ users { vip } }")).toMatch(
    /2 orders +count\(userId: \$.id\) +# after 1\n3 club .*vip\(orders: /,
  );
});

test("a key that fails costs only its own relation", async () => {
  const reply = await graphWith(ORDERS, { users: [{ id: 13 }, { id: 1 }] }).ask("{ users { orders { code } } }");
  expect(codesIn(reply)).toEqual([undefined, "1a 1b"]);
  expect(errorsOf(reply)).toEqual(["users.0.orders: No such user."]);
});

test.each([
  [relation("o: [Order]", "orderOf", "userId"), "Did you mean ordersOf"],
  [relation("o: [Order]", "ordersOf", "userID"), "Did you mean userId"],
  [relation("o: Order", "ordersOf", "userId"), "makes it [Order!]"],
  [relation("o: [Page]", "ordersOf", "userId"), "makes it [Order!]"],
  [relation("o: String", "count", "userId"), "makes it Int"],
  [relation("o: Page", "page", "condition"), "is an input object"],
  [relation("o(limit: Int!): [Order]", "within", "range.from"), "nothing to Range.to"],
  [relation("o(last: Int): [Order]", "ordersOf", "userId"), "has the argument last, which Query.ordersOf lacks"],
  [relation("o(first: String): [Order]", "ordersOf", "userId"), "takes Int"],
  [relation("o(userId: Int!): [Order]", "ordersOf", "userId"), "which its foreign key goes to"],
  [relation("o: [Order]", "ordersOf", "first"), "Add the argument userId: Int!"],
  [ORDERS.replace(', argument: "userId"', ""), "needs both query and argument"],
  [ORDERS.replace("query:", 'key: "code", query:'), "has both key and query"],
])("%s is refused", (overlay, message) => {
  expect(composed({ users: users.sdl + overlay, orders: orders.sdl }).diagnostics).toMatchObject([
    { code: expect.stringMatching(/^RELATION_/), message: expect.stringContaining(message) },
  ]);
});
