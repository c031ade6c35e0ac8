import { buildSchema } from "graphql";
import { describe, expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { BERTHS, BOATS, berthsOf, KEY, LINK, marina } from "./marina.ts";

const boat = (key, type = "Boat") => ({ kind: "entity", subgraph: "berths", type, key });
const tag = (cache_tag, subgraph = "berths") => ({ kind: "cache_tag", subgraphs: [subgraph], cache_tag });
const BERTHS_ITEM = { kind: "subgraph", subgraph: "berths" };
const BOTH_TYPES = "{ boats(ids: [1, 2]) { berth } skippers { locker } }";

test("each kind removes what it names, for every selection and user, and counts it", async () => {
  const { ask, invalidate, berths, boats } = await marina({ defaults: { forwardHeaders: ["x-user"] } });
  async function refetched() {
    for (const user of ["ann", "bob"]) await ask(BOTH_TYPES, { "x-user": user });
    await ask("{ boats(ids: [2]) { firm } }");
    return berths.asked();
  }
  await refetched();
  for (const [item, count, ids] of [
    [boat({ id: 2 }), 3, "222"],
    [boat({ id: "9" }), 0, ""],
    [{ kind: "type", subgraph: "berths", type: "Skipper" }, 4, "abab"],
    [BERTHS_ITEM, 9, "12ab12ab2"],
    [{ kind: "type", subgraph: "boats", type: "Query" }, 3, ""],
  ]) {
    expect(await invalidate(item)).toMatchObject({ status: 202, json: { count } });
    expect(await refetched()).toBe(ids);
  }
  expect(boats.calls).toHaveLength(6);
});

test("an entity that did not exist is found once it is invalidated", async () => {
  const { ask, invalidate, berths } = await marina();
  const { entity } = berths;
  berths.entity = () => null;
  await ask(berthsOf(1));
  berths.entity = entity;
  expect((await ask(berthsOf(1))).json.data.boats).toEqual([{ berth: null }]);
  await invalidate(boat({ id: "1" }));
  expect((await ask(berthsOf(1))).json.data.boats).toEqual([{ berth: "berth 1" }]);
});

describe("an entity is named by its key's fields", () => {
  test("which may be nested, lists, null or escaped", async () => {
    const type = `type Boat @key(fields: "id club { flags year }") { id: ID! club: Club BERTH } type Club { flags: [String] year: Int }`;
    const { fetched, invalidate } = await marina({
      boats: `${LINK} ${type.replace("BERTH", "")} type Query { boats(ids: [ID!]!): [Boat] }`,
      berths: `${LINK} ${type.replace("BERTH", "berth: String")}`,
      root: { boats: ({ ids }) => ids.map((id) => ({ id, club: { flags: ['é"', id], year: null } })) },
    });
    await fetched(1, 2);
    await invalidate(boat({ club: { year: null, flags: ['é"', "2"] }, id: 2 }));
    expect(await fetched(1, 2)).toBe("2");
  });

  test("and by another key than it was fetched by, all of that key's entries go", async () => {
    const berths = BERTHS.replace('@key(fields: "id") {', '@key(fields: "id") @key(fields: "code") { code: ID');
    const { fetched, invalidate } = await marina({ berths });
    await fetched(1, 2);
    await invalidate(boat({ code: "x", id: 1 }));
    expect(await fetched(1, 2)).toBe("1");
    await invalidate(boat({ code: "x" }));
    expect(await fetched(1, 2)).toBe("12");
  });

  test("also in an interface object", async () => {
    const { ask, invalidate, berths } = await marina({
      boats: `${LINK} interface Vessel @key(fields: "id") { id: ID! } type Boat implements Vessel @key(fields: "id") { id: ID! }
        type Query { boats(ids: [ID!]!): [Vessel] }`,
      berths: `${LINK} type Vessel @key(fields: "id") @interfaceObject { id: ID! berth: String }`,
      root: { boats: ({ ids }) => ids.map((id) => ({ __typename: "Boat", id })) },
    });
    await ask(berthsOf(1, 2));
    await invalidate(boat({ id: 2 }, "Vessel"));
    await ask(berthsOf(1, 2));
    expect(berths.asked()).toBe("122");
  });

  test("wherever a resolver's arguments put them", async () => {
    const asked = [];
    const schemas = {
      boats: "type Boat { id: ID! } type Query { boats: [Boat] }",
      berths: `type Boat { id: ID! berth: String } input By { hull: ID! }
        type Query { moored(by: [By!]!): [Boat]! @stitch(key: "id", arguments: "by: { hull: $.id }") }`,
    };
    const berths = buildSchema(schemas.berths, { assumeValidSDL: true });
    berths.getQueryType().getFields().moored.resolve = (_, { by }) =>
      by.map(({ hull }) => ({ berth: `${asked.push(hull)}` }));
    const router = createRouter({
      supergraph: compose({ locations: schemas }),
      locations: { boats: () => ({ data: { boats: [{ id: "1" }, { id: "2" }] } }), berths },
      responseCache: true,
      defaults: { cache: { ttl: "1m" } },
    });
    await router.execute({ query: "{ boats { berth } }" });
    expect(await router.invalidate([boat({ id: 2 })])).toEqual({ count: 1 });
    await router.execute({ query: "{ boats { berth } }" });
    expect(asked).toEqual(["1", "2", "2"]);
    await expect(router.invalidate([boat({ hull: 2 })])).rejects.toThrow(
      'Item 0: the key of Boat in "berths" needs id.',
    );
  });
});

describe("tags in a reply's extensions", () => {
  /** Where a request has several calls, only the last is tagged. */
  const tagging = ({ representations }) => ({
    apolloEntityCacheTags: representations.map(({ id }) => [`of ${id}`, "all"]),
  });

  test("go by position among the keys that were sent, and never reach the client", async () => {
    const { ask, fetched, invalidate, berths } = await marina();
    berths.extensions = tagging;
    await fetched(1);
    expect((await ask(berthsOf(1, 2, 3))).json.extensions).toBeUndefined();
    await invalidate(tag("of 3"));
    expect(await fetched(1, 2, 3)).toBe("233");
    await invalidate(tag("all"));
    expect(await fetched(1, 2, 3)).toBe("123");
  });

  test("over-invalidate where a request held several steps, which are sent apart from then on", async () => {
    const { ask, invalidate, berths } = await marina();
    berths.extensions = tagging;
    const refetched = () => ask(BOTH_TYPES).then(() => [...berths.asked()].sort().join(""));
    await refetched();
    await invalidate(tag("of 1"));
    expect(await refetched()).toBe("12ab");
    await invalidate(tag("of 1"), tag("of b"));
    expect(await refetched()).toBe("1b");
  });

  test("over-invalidate where their number is wrong", async () => {
    const { fetched, invalidate, berths } = await marina();
    berths.extensions = () => ({ apolloEntityCacheTags: [["of 2"]] });
    await fetched(1, 2);
    await invalidate(tag("of 2"));
    expect(await fetched(1, 2)).toBe("12");
  });

  test("let a list that is empty be invalidated", async () => {
    const { ask, invalidate, boats } = await marina();
    boats.extensions = () => ({ apolloCacheTags: ["flötte"] });
    for (const other of [tag("flötte"), tag("other", "boats"), tag("flötte", "boats"), tag("other", "boats")]) {
      await ask(berthsOf());
      await invalidate(other);
    }
    expect(boats.calls).toHaveLength(2);
  });
});

describe("a fetch that began before an invalidation", () => {
  test.each([false, true])("stores nothing, and answers no later request (dedupe: %s)", async (dedupe) => {
    const { ask, invalidate, berths } = await marina({ defaults: { dedupe } });
    const usual = berths.answer;
    const old = berths.hold();
    const first = ask(berthsOf(1));
    await eventually(() => expect(berths.calls).toHaveLength(1));
    await invalidate(BERTHS_ITEM);
    berths.answer = usual;
    await ask(berthsOf(1));
    berths.entity = () => ({ berth: "old" });
    old();
    expect((await first).json.data.boats).toEqual([{ berth: "old" }]);
    expect((await ask(berthsOf(1))).json.data.boats).toEqual([{ berth: "berth 1" }]);
    expect(berths.calls).toHaveLength(2);
  });
});

describe("the endpoint", () => {
  test("names each bad item with its cause, and removes nothing", async () => {
    const { fetched, invalidate, post } = await marina();
    await fetched(1);
    const { status, json } = await invalidate(
      BERTHS_ITEM,
      { kind: "everything" },
      { kind: "subgraph", subgraph: "berth" },
      { kind: "subgraph", subgraph: "berths", type: "Boat" },
      { kind: "type", subgraph: "berths", type: "Baot" },
      { kind: "cache_tag", subgraphs: [], cache_tag: 7 },
      boat({ name: "x" }),
      null,
    );
    expect([status, json.errors[1]]).toMatchObject([400, { index: 2, kind: "subgraph" }]);
    expect(json.errors.map(({ message }) => message)).toMatchInlineSnapshot(`
      [
        "Item 1: kind must be one of subgraph, type, entity and cache_tag.",
        "Item 2: there is no location "berth". Did you mean berths?",
        "Item 3: its kind takes no type.",
        "Item 4: the location "berths" has no type Baot. Did you mean Boat?",
        "Item 5: subgraphs must name a location, and cache_tag must be a string.",
        "Item 6: the key of Boat in "berths" needs id.",
        "Item 7: it must be an object with a kind.",
      ]
    `);
    for (const body of ["[", JSON.stringify(BERTHS_ITEM)])
      expect((await post("/invalidate", body, { authorization: KEY })).status).toBe(400);
    expect(await fetched(1)).toBe("");
  });

  test("takes only a POST with the key", async () => {
    const { fetched, post } = await marina();
    await fetched(1);
    for (const authorization of ["", "k", `Bearer ${KEY}`, `${KEY}k`])
      expect((await post("/invalidate", [BERTHS_ITEM], { authorization })).status).toBe(401);
    expect((await post("/invalidate", [BERTHS_ITEM], { authorization: KEY }, { method: "PUT" })).status).toBe(405);
    expect(await fetched(1)).toBe("");
  });

  test.each([
    [
      { invalidation: { key: KEY.slice(1) } },
      "responseCache.invalidation.key must be a secret of at least 32 characters",
    ],
    [{ redis: true }, "responseCache.redis needs cache.redis"],
  ])("is refused at the start with %j", (responseCache, message) => {
    const supergraph = compose({ locations: { boats: BOATS } });
    expect(() => createRouter({ supergraph, responseCache })).toThrow(message);
  });
});
