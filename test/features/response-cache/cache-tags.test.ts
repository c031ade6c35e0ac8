/** `@cacheTag`, from a location's schema to an invalidation. */
import { describe, expect, test } from "vitest";
import { compose, loadSupergraph } from "../../../src/index.ts";
import { apolloSupergraph } from "../../support/apollo.ts";
import { composed } from "../../support/compose.ts";
import { berthsOf, LINK, marina } from "./marina.ts";

const BOAT = `type Boat @key(fields: "id club { name }") TAGS { id: ID! club: Club! BERTH } type Club { name: String }`;
const TAGS = '@cacheTag(format: "boat-{$key.id}") @cacheTag(format: "é { $key.club.name }")';
const SCHEMAS = {
  boats: `${LINK} ${BOAT.replace("TAGS", "").replace("BERTH", "")} input Near { port: String }
    type Query {
      boats(ids: [ID!]!): [Boat]
      tide(day: Int = 7, near: Near): String @cacheTag(format: "tide-{$args.day}") @cacheTag(format: "at-{$args.near.port}")
    }`,
  berths: `${LINK} ${BOAT.replace("TAGS", TAGS).replace("BERTH", "berth: String")}`,
};
const root = { boats: ({ ids }) => ids.map((id) => ({ id, club: { name: id < 3 ? "north" : null } })), tide: "high" };
const tag = (subgraph, cache_tag) => ({ kind: "cache_tag", subgraphs: [subgraph], cache_tag });

describe.each([
  ["its own file", () => compose({ locations: SCHEMAS }).sdl],
  ["Apollo's supergraph", () => apolloSupergraph(SCHEMAS)],
])("from %s", (_, sdlOf) => {
  const start = (more) => marina({ ...SCHEMAS, root, supergraph: loadSupergraph(sdlOf()), ...more });

  test("an entity is tagged by its key", async () => {
    const { fetched, invalidate } = await start();
    await fetched(1, 2, 3);
    for (const [text, ids] of [
      ["boat-2", "2"],
      ["é north", "12"],
      ["é ", "3"],
      ["boat-", ""],
    ]) {
      await invalidate(tag("berths", text));
      expect(await fetched(1, 2, 3)).toBe(ids);
    }
  });

  test("a root field is tagged by its arguments, however they are given", async () => {
    const { ask, invalidate } = await start();
    for (const [query, variables, text] of [
      ["{ tide(day: 1) }", {}, "tide-1"],
      ["{ tide(day: 2) }", {}, "tide-2"],
      ["{ tide }", {}, "tide-7"],
      ["{ tide }", {}, "at-"],
      ["{ a: tide(day: 3) ...F } fragment F on Query { b: tide(day: 4) }", {}, "tide-4"],
      ["query($day: Int = 5) { tide(day: $day) }", {}, "tide-5"],
      ["query($day: Int) { tide(day: $day) }", {}, "tide-7"],
      ["query($day: Int) { tide(day: $day) }", { day: null }, "tide-"],
      ['{ tide(near: { port: "Å \\"x\\"" }) }', {}, 'at-Å "x"'],
      ["query($port: String) { tide(near: { port: $port }) }", { port: "Å" }, "at-Å"],
      ["query($near: Near) { tide(near: $near) }", { near: { port: "B" } }, "at-B"],
    ]) {
      await ask(query, {}, variables);
      expect((await invalidate(tag("boats", "tide-9"))).json, query).toEqual({ count: 0 });
      expect((await invalidate(tag("boats", text))).json, query).toEqual({ count: 1 });
    }
  });

  test("it loads with the cache off, and clients see nothing of it", async () => {
    const { ask } = await start({ responseCache: false });
    expect((await ask(berthsOf(1))).json).toEqual({ data: { boats: [{ berth: "berth 1" }] } });
    expect(JSON.stringify((await ask("{ __schema { directives { name } } }")).json.data)).not.toMatch(/cacheTag/);
  });
});

test("it makes a supergraph version 2", () => {
  expect(compose({ locations: SCHEMAS }).sdl).toContain("@serger__supergraph(version: 2)");
});

test("a location's own directive of that name is no tag", () => {
  const { supergraph } = composed({
    own: `directive @cacheTag(name: String) on OBJECT type Boat @key(fields: "id") @cacheTag(name: "x") { id: ID! } type Query { boat: Boat }`,
  });
  expect(supergraph.locations.get("own").cacheTags).toBeUndefined();
});

test.each([
  ['type A @cacheTag(format: "a") { id: ID }', "is on no entity"],
  ['type A @key(fields: "id", resolvable: false) @cacheTag(format: "a") { id: ID }', "is on no entity"],
  ['type A { id: ID @cacheTag(format: "a") }', "is on no root query field"],
  ['type A @key(fields: "id") @cacheTag(format: "{id}") { id: ID }', "has a brace that belongs to no placeholder"],
  ['type A @key(fields: "id") @cacheTag(format: "{$args.id}") { id: ID }', "reads $args.id."],
  [
    'type A @key(fields: "id") @key(fields: "code") @cacheTag(format: "{$key.id}") { id: ID code: ID }',
    "reads $key.id.",
  ],
  ['type A @key(fields: "b { id }") @cacheTag(format: "{$key.b}") { b: B } type B { id: ID }', "reads $key.b."],
  ['type A { id: ID } extend type Query { b(id: ID): A @cacheTag(format: "{$args.code}") }', "reads $args.code."],
])("%s is refused", (sdl, reason) => {
  const { diagnostics } = composed({ only: `${LINK} type Query { a: A } ${sdl}` });
  expect(diagnostics).toMatchObject([{ code: "CACHE_TAG_INVALID", message: expect.stringContaining(reason) }]);
});
