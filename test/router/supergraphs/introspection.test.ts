import { buildSchema, introspectionFromSchema } from "graphql";
import { expect, test } from "vitest";
import { introspectionToSdl } from "../../../src/router/supergraphs/introspection.ts";

test("an introspected type that is only named Subscription does not become a root", () => {
  const billing = buildSchema(
    "schema { query: Query } type Query { plan: Subscription } type Subscription { months: Int }",
  );
  const read = buildSchema(introspectionToSdl(introspectionFromSchema(billing)));
  expect(read.getSubscriptionType()).toBeUndefined();
  expect(read.getQueryType()?.name).toBe("Query");
});

test("a custom scalar's default keeps its digits", () => {
  const sent = JSON.stringify(introspectionFromSchema(buildSchema("scalar Long type Query { a(n: Long = 1): Int }")));
  const read = introspectionToSdl(
    JSON.parse(sent.replace('"defaultValue":"1"', '"defaultValue":"9223372036854775807"')),
  );
  expect(read).toContain("a(n: Long = 9223372036854775807)");
});

test("a custom scalar keeps a default that is an object", () => {
  const sdl =
    "scalar Json directive @d(a: Json = 1) on FIELD input I { b: Json = 1 } type Query { c(d: Json = 1, e: Int = 2): Int }";
  const sent = JSON.stringify(introspectionFromSchema(buildSchema(sdl))).replaceAll(
    '"defaultValue":"1"',
    '"defaultValue":"{at: [1]}"',
  );
  expect(introspectionToSdl(JSON.parse(sent)).replace(/\s+/g, " ")).toBe(
    "directive @d(a: Json = {at: [1]}) on FIELD scalar Json input I { b: Json = {at: [1]} } type Query { c(d: Json = {at: [1]}, e: Int = 2): Int }",
  );
});
