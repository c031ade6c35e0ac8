import { buildSchema, introspectionFromSchema } from "graphql";
import { expect, test } from "vitest";
import { introspectionToSdl } from "../../src/config/schema-files.ts";

test("an introspected type that is only named Subscription does not become a root", () => {
  const billing = buildSchema(
    "schema { query: Query } type Query { plan: Subscription } type Subscription { months: Int }",
  );
  const read = buildSchema(introspectionToSdl(introspectionFromSchema(billing)));
  expect(read.getSubscriptionType()).toBeUndefined();
  expect(read.getQueryType()?.name).toBe("Query");
});
