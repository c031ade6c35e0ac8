import { expect, test } from "vitest";
import { codesOf } from "../support/compose.ts";
import { errorsOf, graphOf } from "../support/graph.ts";

test("a field of the query root gets what it requires, wherever that root is met", async () => {
  const { ask } = graphOf({
    gauge: { sdl: "type Query { depth: Int again: Query }", root: { depth: 4, again: { depth: 4 } } },
    pilot: {
      sdl: `type Query { spare(draught: Int!, depth: Int @require(field: "depth")): Int open: Boolean }`,
      root: { spare: ({ depth, draught }) => depth - draught, open: true },
    },
  });
  expect(await ask("{ spare(draught: 1) open again { spare(draught: 1) } }")).toEqual({
    data: { spare: 3, open: true, again: { spare: 3 } },
  });
});

test("a mutation cannot require another, which would be run unasked", () => {
  const codes = codesOf({
    gauge: "type Query { depth: Int } type Mutation { dredge: Int }",
    pilot: `type Mutation { sail(depth: Int @require(field: "dredge")): Int }`,
  });
  expect(codes).toEqual(["UNSATISFIABLE_QUERY_PATH"]);
});

const yard = (field) => `type Yard @namespace { ${field}: Int } type Work @namespace { ${field}: Int }
  type Query { yard: Yard! ${field}: Int } type Mutation { work: Work! }`;

test.each([
  ["{ yard { cranes } berths }", { yard: { cranes: null }, berths: 2 }, "yard"],
  ["mutation { work { cranes berths } }", { work: { cranes: null, berths: 3 } }, "work"],
])("a failed fetch costs its fields, and not their namespace: %s", async (operation, data, namespace) => {
  const { ask } = graphOf({
    hoists: { sdl: yard("cranes"), reply: async () => ({ failure: { code: "DOWN", reason: "is down" } }) },
    quay: { sdl: yard("berths"), root: { berths: 2, work: { berths: 3 } } },
  });
  const reply = await ask(operation);
  expect(reply.data).toEqual(data);
  expect(errorsOf(reply)).toEqual([`${namespace}.cranes: The location "hoists" is down.`]);
});
