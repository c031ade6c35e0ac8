/** Joins whose rows are more than a key, or whose results are more than an entity. */
import { expect, test } from "vitest";
import { BERTHS, BOATS, LINK, marina } from "./marina.ts";

test("an entity is kept apart for each value of its context", async () => {
  const { ask, boats, berths } = await marina({
    boats: `${LINK} type Boat @key(fields: "id") { id: ID! } type Query { skippers: [Skipper] }
      type Skipper @key(fields: "id") { id: ID! flag: String boats: [Boat] }`,
    berths: `${LINK} type Skipper @key(fields: "id") @federation__context(name: "crew") { id: ID! flag: String @external }
      type Boat @key(fields: "id") { id: ID! berth(prefix: String @federation__fromContext(field: "$crew { flag }")): String }`,
    root: { skippers: () => flags.map((flag) => ({ flag, boats: [{ id: "1" }, { id: "2" }] })) },
  });
  boats.headers = {};
  let flags = ["NO", "SE"];
  const seen = async () => {
    const { json } = await ask("{ skippers { boats { berth } } }");
    return json.data.skippers.flatMap(({ boats }) => boats.map(({ berth }) => berth)).join();
  };
  expect([await seen(), berths.asked()]).toEqual(["NO 1,NO 2,SE 1,SE 2", "1212"]);
  flags = ["SE", "DK"];
  expect([await seen(), berths.asked()]).toEqual(["SE 1,SE 2,DK 1,DK 2", "12"]);
});

test("a relation's list is kept for each key and its arguments, until its type is invalidated", async () => {
  const asked = [];
  const { ask, invalidate } = await marina({
    boats: `${BOATS} extend type Skipper { moored(first: Int): [Boat] @relation(field: "id", query: "moored", argument: "by") }`,
    berths: `${BERTHS} type Query { moored(by: ID!, first: Int): [Boat] }`,
    root: {
      moored: ({ by, first }) => asked.push(by) && [1, 2].slice(0, first).map((number) => ({ id: by + number })),
    },
  });
  const seen = async (first) => {
    const { json, control } = await ask(`{ skippers { moored(first: ${first}) { id } } }`);
    expect(control).toMatch(/max-age/);
    return [json.data.skippers.flatMap(({ moored }) => moored.map(({ id }) => id)).join(), asked.splice(0).join()];
  };
  expect([await seen(1), await seen(1), await seen(2), await seen(0), await seen(0)]).toEqual([
    ["a1,b1", "a,b"],
    ["a1,b1", ""],
    ["a1,a2,b1,b2", "a,b"],
    ["", "a,b"],
    ["", ""],
  ]);
  await invalidate({ kind: "type", subgraph: "berths", type: "Boat" });
  expect(await seen(1)).toEqual(["a1,b1", "a,b"]);
});

test("a relation's leaf is kept for each key, until a tag of its root field is invalidated", async () => {
  const asked = [];
  const { ask, invalidate } = await marina({
    boats: `${BOATS} extend type Skipper { dues: String @relation(field: "id", query: "dues", argument: "of") }`,
    berths: `${BERTHS} type Query { dues(of: ID!): String @cacheTag(format: "dues-{$args.of}") }`,
    root: { dues: ({ of }) => asked.push(of) && `${of} owes` },
  });
  const seen = async () => {
    const { json } = await ask("{ skippers { dues } }");
    return [json.data.skippers.map(({ dues }) => dues).join(), asked.splice(0).join()];
  };
  expect([await seen(), await seen()]).toEqual([
    ["a owes,b owes", "a,b"],
    ["a owes,b owes", ""],
  ]);
  await invalidate({ kind: "cache_tag", subgraphs: ["berths"], cache_tag: "dues-a" });
  expect((await seen())[1]).toContain("a");
});
