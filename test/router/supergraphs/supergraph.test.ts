import { expect, test } from "vitest";
import { buildSupergraph } from "../../../src/router/supergraphs/supergraph.ts";
import { apolloSupergraph, v2 } from "../../support/apollo.ts";

async function warningsOf(returned) {
  const text = apolloSupergraph({
    gear: v2(`type Query { gear: Gear } interface Item { id: ID! }
      interface Gear implements Item @key(fields: "id") { id: ID! }
      type Rope implements Gear & Item @key(fields: "id") { id: ID! }`),
    stock: v2(`type Query { scarce: ${returned} } interface Item { id: ID! }
      type Gear implements Item @interfaceObject @key(fields: "id") { id: ID! left: Int }`),
  });
  return (
    await buildSupergraph({ supergraph: { name: "apollo.graphql", text } }, { access: {}, visibility: { tags: {} } })
  ).warnings;
}

test("loading Apollo's file warns of a field that could return an interface object as another interface", async () => {
  expect(await warningsOf("Item")).toMatchObject([
    { code: "UNSUPPORTED_FEATURE", severity: "warning", coordinate: "Query.scarce", sites: [{ location: "stock" }] },
  ]);
  expect(await warningsOf("Gear")).toEqual([]);
});
