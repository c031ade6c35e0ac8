/** Holds our report against the one that Hive's own SDK sends for the same operations. Both go to a mock on loopback. */
import { createHive } from "@graphql-hive/core";
import { buildSchema, parse } from "graphql";
import { expect, onTestFinished, test } from "vitest";
import { HiveQueue } from "../../../src/features/usage/hive-queue.ts";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { samplesOf } from "../../support/metrics.ts";
import { httpService } from "../../support/service.ts";

const SDL = `scalar JSON enum Sort { NAME AGE } enum Roof { TIN SLATE } input Near { km: Float sorts: [Sort] and: Near }
  interface Place { name: String } type Hut implements Place { name: String roof: Roof }
  type Query { huts(first: Int, like: String, near: Near, sort: Sort, raw: JSON): [Hut] place: Place }
  type Subscription { booked: Int }`;
const OPERATIONS = [
  'query Top { b: huts(like: "secret", first: 3) { roof name __typename } a: huts(sort: NAME, first: null) { name } }',
  "query Near($sort: Sort, $near: Near, $on: Boolean = true) { huts(sort: $sort, near: $near) @include(if: $on) { name } }",
  '{ huts(near: { sorts: [AGE], km: 1.5 }, raw: "secret") { name } }',
  "{ place { ... on Hut { roof } ...Z ...A name } } fragment Z on Hut { name } fragment A on Place { ...Z }",
];
const accepting = (response) => response.writeHead(200, { "content-type": "application/json" }).end('{"id":"1"}');
const supergraph = compose({ locations: { huts: SDL } });

const huts = buildSchema(SDL);
huts.getSubscriptionType().getFields().booked.subscribe = async function* () {};

function routerFor({ url }) {
  const hive = { url, target: "org/project/target", token: "hvo1/t" };
  const router = createRouter({ supergraph, locations: { huts }, usage: { hive } });
  onTestFinished(router.close);
  return router;
}

/** Without what differs from run to run. */
function contentOf({ body }) {
  const { size, map, operations, subscriptionOperations = [] } = JSON.parse(body);
  const described = ({ operationMapKey, timestamp, execution, ...rest }) => ({
    ...rest,
    operation: map[operationMapKey].operation,
    fields: map[operationMapKey].fields.toSorted(),
    timestamp: Math.abs(timestamp - Date.now()) < 600_000,
    execution: execution && { ...execution, duration: Number.isInteger(execution.duration) },
  });
  return { size, operations: operations.map(described), subscriptions: subscriptionOperations.map(described) };
}

test("the report is the one that Hive's SDK sends", async () => {
  const hive = await httpService(accepting);
  const router = routerFor(hive);
  const headers = { "graphql-client-name": "ios", "graphql-client-version": "3.1" };
  for (const query of [...OPERATIONS, "{ __schema { description } }"]) await router.execute({ query, headers });
  await router.subscribe({ query: "subscription { booked }", headers }).next();
  await router.close();

  const { origin } = new URL(hive.url);
  const sdk = createHive({
    enabled: true,
    token: "hvo1/t",
    selfHosting: { usageEndpoint: hive.url, graphqlEndpoint: `${origin}/none`, applicationUrl: origin },
    usage: { target: "org/project/target", clientInfo: () => ({ name: "ios", version: "3.1" }) },
    agent: { logger: { info() {}, error() {}, debug() {} } },
    autoDispose: false,
  });
  const argumentsOf = (query) => ({ schema: buildSchema(SDL), document: parse(query), contextValue: {} });
  for (const query of OPERATIONS) await sdk.collectUsage().finish(argumentsOf(query), { data: {} });
  await sdk.collectSubscriptionUsage({ args: argumentsOf("subscription { booked }") });
  await sdk.dispose();

  const [ours, theirs] = hive.calls;
  expect(contentOf(ours)).toEqual(contentOf(theirs));
  const essentials = ({ url, headers }) => [url, headers.authorization, headers["x-usage-api-version"]];
  expect(essentials(ours)).toEqual(essentials(theirs));
  expect(ours.body).not.toContain("secret");
});

test("a full report leaves at once, and is tried again after a failure, but not after a refusal", async () => {
  const statuses = [503, 200, 401];
  const hive = await httpService((response) => response.writeHead(statuses.shift()).end());
  const router = routerFor(hive);
  for (let count = 0; count < 1001; count++) await router.execute({ query: "{ __typename }" });
  await eventually(() => expect(samplesOf(router.metrics())['serger_hive_operations_total{result="sent"}']).toBe(1000));
  await router.close();
  expect(hive.calls.map(({ body }) => JSON.parse(body).size)).toEqual([1000, 1000, 1]);
  expect(samplesOf(router.metrics())['serger_hive_operations_total{result="failed"}']).toBe(1);
});

test("reports beyond the queue's bound are dropped", async () => {
  const hive = await httpService(accepting);
  const heard = [];
  const queue = new HiveQueue({ url: hive.url, token: "t" }, (result, operations) => heard.push([result, operations]));
  for (const operations of [1, 2]) queue.add(" ".repeat(9 << 20), operations);
  await queue.close();
  expect(heard).toEqual([
    ["dropped", 2],
    ["sent", 1],
  ]);
});
