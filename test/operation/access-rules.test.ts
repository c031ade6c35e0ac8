import { expect, test } from "vitest";
import { LocalPlanner } from "../../src/plan/local-planner.ts";
import { supergraphOf } from "../support/compose.ts";
import { graphOf } from "../support/graph.ts";

const clerk = { __typename: "Clerk", id: "c", pay: 9 };
const office = {
  sdl: `interface Staff { id: ID! pay: Int } type Clerk implements Staff { id: ID! pay: Int } type Spy implements Staff { id: ID! pay: Int }
    type Query { staff: [Staff] clerk: Clerk self: Query vault: Int } type Mutation { open: Int fire: Int! close: Int }`,
  root: {
    staff: [clerk, { __typename: "Spy", id: "s", pay: 7 }],
    clerk,
    self: { vault: 1 },
    vault: 1,
    open: 1,
    fire: 1,
    close: 1,
  },
};
const scopes = (...anyOf) => ({ needs: "scopes", anyOf });
const access = new Map([
  ["Clerk.pay", [scopes(["hr", "pay"], ["boss"])]],
  ["Spy", [scopes(["boss"])]],
  ["Mutation.close", [{ needs: "policies", anyOf: [["owner", "office"], ["auditor"]] }]],
  ["Query.vault", [scopes([])]],
  ["Mutation.fire", [scopes(["boss"])]],
]);
const guarded = () =>
  graphOf({ office }, { planner: new LocalPlanner({ ...supergraphOf({ office: office.sdl }), access }) });

test.each([
  ["{ clerk { id cash: pay } }", { clerk: { id: "c", cash: null } }, ["clerk.cash"]],
  ["{ clerk { ...Paid } } fragment Paid on Staff { pay }", { clerk: { pay: null } }, ["clerk.pay"]],
  ["{ staff { pay } }", { staff: [{ pay: null }, { pay: null }] }, ["staff.0.pay", "staff.1.pay"]],
  ["{ staff { __typename } }", { staff: [{ __typename: "Clerk" }, null] }, ["staff.1.__typename"]],
  ["{ self { vault } }", { self: { vault: null } }, ["self.vault"]],
])("%s gets round no rule, and the field is not fetched", async (query, data, paths) => {
  const { ask, requests } = guarded();
  const reply = await ask(query);
  expect(reply.data).toEqual(data);
  expect(reply.errors.map(({ path, extensions }) => `${path.join(".")} ${extensions.code}`)).toEqual(
    paths.map((path) => `${path} UNAUTHORIZED_FIELD_OR_TYPE`),
  );
  expect(requests[0].query).not.toMatch(/pay|vault/);
});

test("a client needs all scopes of one set, and a cached plan serves only those who pass as its first client did", async () => {
  const { ask } = guarded();
  const seen = async (scopes) =>
    Object.values((await ask("{ vault clerk { pay } }", {}, { scopes })).data).map((value) => value?.pay ?? value);
  const clients = [["boss"], undefined, [], ["hr"], ["pay", "hr"]];
  const expected = [
    [1, 9],
    [null, { pay: null }],
    [1, { pay: null }],
    [1, { pay: null }],
    [1, 9],
  ];
  expect(await Promise.all(clients.map(seen))).toEqual(expected);
  expect(await Promise.all(clients.map(seen))).toEqual(expected);
});

test("a policy needs a grant and no token, and no scope of its name stands in for it", async () => {
  const { ask } = guarded();
  const seen = async (client) => (await ask("mutation { close }", {}, client)).data.close;
  const clients = [
    { policies: ["auditor"] },
    {},
    { scopes: ["auditor"] },
    { policies: ["owner"] },
    { policies: ["office", "owner"] },
  ];
  for (const _ of ["planned", "cached"]) expect(await Promise.all(clients.map(seen))).toEqual([1, null, null, null, 1]);
});

test("a mutation ends at a refused field that cannot be null", async () => {
  const { ask, requests } = guarded();
  expect((await ask("mutation { open fire close }")).data).toBeNull();
  expect(requests.map(({ query }) => query)).toEqual(["mutation { open }"]);
});
