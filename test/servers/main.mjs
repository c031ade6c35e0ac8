/**
 * Joins three real servers as a new user would: PostGraphile on PostgreSQL, Strawberry with Federation, and a
 * graphql-tools service. The first two both have `User`, `Node`, `PageInfo` and `Query.node`.
 */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import * as programs from "./programs.mjs";

const SERGER = join(import.meta.dirname, "../../dist/src/cli/main.js");
const cwd = mkdtempSync(join(tmpdir(), "serger-servers-"));
const edit = (file, change) => writeFileSync(join(cwd, file), change(readFileSync(join(cwd, file), "utf8")));
let said;
let router;

async function gives(query, data, variables) {
  assert.deepEqual(await programs.ask(router, query, variables), { data });
}

before(async () => {
  programs.install();
  const urls = [
    await programs.startStrawberry(),
    `shop=${await programs.startPostGraphile(cwd)}`,
    `post=${await programs.startGraphqlTools()}`,
  ];
  said = execFileSync(process.execPath, [SERGER, "init", ...urls], { cwd, encoding: "utf8" });
  for (const file of ["shop.relations.graphql", "customers.relations.graphql"])
    edit(file, (text) => text.replace(/^# (extend .*@relation)/gm, "$1"));
  const reshaped = [
    "rename: { Order.state: status, State.SENT: SHIPPED, OrderInput.state: status }",
    'omit: ["Mutation.delete*", User.shift]',
  ];
  edit("serger.yaml", (text) =>
    text.replace(/^ *(prefix: Shop).*/m, ["$1", ...reshaped].map((line) => `    ${line}`).join("\n")),
  );
  router = await programs.startGraphql(process.execPath, (port) => [SERGER, "serve", "--port", port], { cwd });
});

after(async () => {
  await programs.stopAll();
  rmSync(cwd, { recursive: true });
});

test("init tells the dialects, names a service for its main type, and sets PostGraphile apart", () => {
  assert.match(said, /customers: federation.*shop: stitch.*prefix Shop.*post: graphql-tools.*Next: serger serve/s);
});

test("each service has its own User and its own node", async () => {
  const query = "{ users(first: 1) { edges { node { id } } } shopAllUsers { nodes { nodeId } } }";
  const { users, shopAllUsers } = (await programs.ask(router, query)).data;
  await gives(
    "query($a: ID!, $b: ID!) { node(id: $a) { __typename ... on User { mail } } shopNode(nodeId: $b) { __typename ... on ShopUser { id } } }",
    { node: { __typename: "User", mail: "1@example.test" }, shopNode: { __typename: "ShopUser", id: 1 } },
    { a: users.edges[0].node.id, b: shopAllUsers.nodes[0].nodeId },
  );
});

test("an order leads to its customer, whose postage is computed from a third service's field", () =>
  gives("{ shopAllOrders(first: 2) { nodes { status customer { name postage } } } }", {
    shopAllOrders: {
      nodes: [
        { status: "SHIPPED", customer: { name: "Ada", postage: 9 } },
        { status: "OPEN", customer: { name: "Émile", postage: 7 } },
      ],
    },
  }));

test("a customer leads to a page of orders, and to the next", async () => {
  const query = `query($after: ShopCursor) {
    me { orders(first: 2, after: $after, orderBy: ID_DESC) { nodes { id } pageInfo { endCursor hasNextPage } } } }`;
  const first = (await programs.ask(router, query)).data.me.orders;
  assert.deepEqual(first.nodes, [{ id: 4 }, { id: 3 }]);
  const next = (await programs.ask(router, query, { after: first.pageInfo.endCursor })).data.me.orders;
  assert.deepEqual([next.nodes, next.pageInfo.hasNextPage], [[{ id: 1 }], false]);
});

test("a mutation takes renamed input fields and enum values", () =>
  gives(
    "mutation($order: ShopOrderInput!) { shopCreateOrder(input: { order: $order }) { order { status customer { name } } } }",
    { shopCreateOrder: { order: { status: "SHIPPED", customer: { name: "Émile" } } } },
    { order: { customerId: 2, status: "SHIPPED" } },
  ));

test("what is omitted cannot be asked for", async () => {
  for (const query of [
    "{ shopAllUsers { nodes { shift } } }",
    "mutation { shopDeleteOrderById(input: { id: 1 }) { __typename } }",
  ])
    assert.match((await programs.ask(router, query)).errors[0].message, /^Cannot query field/);
});
