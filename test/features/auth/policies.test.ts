import { buildSchema, graphql } from "graphql";
import { expect, onTestFinished, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";

const schema = buildSchema("type Query { open: Int takings: Int }");
const supergraph = compose({
  locations: { inn: 'type Query { open: Int takings: Int @policy(policies: [["owner", "office"], ["auditor"]]) }' },
});

function routerWith(plugins) {
  const warnings = [];
  const router = createRouter({
    supergraph,
    locations: { inn: (source) => graphql({ schema, source, rootValue: { open: 1, takings: 9 } }) },
    logger: { info() {}, error() {}, warn: (_, message) => warnings.push(message) },
    plugins,
  });
  onTestFinished(() => router.close());
  return { warnings, takings: async () => (await router.execute({ query: "{ open takings }" })).data.takings };
}

test.each([[[]], [[{ onRequest() {} }]]])(
  "with no plugin to grant it, a policy denies, and the router says so: %#",
  async (plugins) => {
    const { warnings, takings } = routerWith(plugins);
    expect(warnings).toEqual([expect.stringMatching(/owner, office, auditor.*onOperation/)]);
    expect(await takings()).toBeNull();
  },
);

test("a policy holds for just the operation that it was granted for", async () => {
  const grants = [["auditor"], ["owner"], ["owner", "office"], []];
  const { warnings, takings } = routerWith([{ onOperation: () => ({ policies: grants.shift() }) }]);
  expect([await takings(), await takings(), await takings(), await takings()]).toEqual([9, null, 9, null]);
  expect(warnings).toEqual([]);
});
