import { expect, test } from "vitest";
import { BOATS, connect, depot } from "../../support/connectors.ts";

test("a root field's connector serves a relation to many, and other connectors complete its objects", async () => {
  const sdl = `type Sail { id: ID! area: Int } type Query {
    sailsOf(boat: ID!, first: Int = 9): [Sail] ${connect('GET: "/boats/{$args.boat}/sails?first={$args.first}"', "id")}
    sail(id: ID!): Sail ${connect('GET: "/sails/{$args.id}"', "id area", "entity: true")} }`;
  const boats = `${BOATS} extend type Boat { sails(first: Int): [Sail] @relation(field: "id", query: "sailsOf", argument: "boat") }`;
  const answer = ({ path }) => {
    const [, , collection, id] = path.split("/");
    return collection === "boats" ? [{ id: `${id}0` }] : { id, area: Number(id) };
  };
  const { ask, api } = await depot(sdl, answer, { boats });
  expect(await ask("query($n: Int) { boats(ids: [1, 3]) { sails(first: $n) { area } } }", { n: 2 })).toEqual({
    data: { boats: [{ sails: [{ area: 10 }] }, { sails: [{ area: 30 }] }] },
  });
  expect(api.urls().sort()).toEqual([
    "/v1/boats/1/sails?first=2",
    "/v1/boats/3/sails?first=2",
    "/v1/sails/10",
    "/v1/sails/30",
  ]);
});

test("a root field's connector serves a relation that is a leaf", async () => {
  const sdl = `type Query { sailCount(boat: ID!): Int ${connect('GET: "/boats/{$args.boat}/sails"', "$.total")} }`;
  const boats = `${BOATS} extend type Boat { sails: Int @relation(field: "id", query: "sailCount", argument: "boat") }`;
  const { ask } = await depot(sdl, ({ path }) => ({ total: Number(path.split("/")[3]) }), { boats });
  expect(await ask("{ boats(ids: [1, 3]) { sails } }")).toEqual({ data: { boats: [{ sails: 1 }, { sails: 3 }] } });
});
