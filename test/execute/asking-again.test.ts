import { expect, test } from "vitest";
import { MOST_FRUITLESS_REQUESTS, MOST_REQUESTS } from "../../src/location/graphql/ask-again.ts";
import { errorsOf, FEDERATION, graphOf } from "../support/graph.ts";

const keeper = (id) => (id.startsWith("x") ? new Error(`no ${id}`) : { id, name: `k${id}`, age: new Error("secret") });
const apiary = (resolver, ...ids) =>
  graphOf({
    hives: {
      sdl: "type Hive { keeperId: ID } type Query { hives: [Hive] }",
      overlay: 'extend type Hive { keeper: Keeper @relation(field: "keeperId") }',
      root: { hives: ids.map((keeperId) => ({ keeperId })) },
    },
    keepers: {
      sdl: `type Keeper { id: ID! name: String age: Int } type Query { ${resolver} @stitch(key: "id") }`,
      root: { keeper: ({ id }) => keeper(id), keepers: ({ ids }) => ids.map(keeper) },
    },
  });
const namesIn = ({ data }) => data.hives.map(({ keeper }) => keeper?.name ?? null);

test.each(["keeper(id: ID!): Keeper!", "keepers(ids: [ID!]!): [Keeper!]", "keepers(ids: [ID!]!): [Keeper!]!"])(
  "a key that dangles at %s costs only its own object",
  async (resolver) => {
    const { ask, requests } = apiary(resolver, "1", "x2", "3", "x4", "1");
    const reply = await ask("{ hives { keeper { name } } }");
    expect(namesIn(reply)).toEqual(["k1", null, "k3", null, "k1"]);
    expect(errorsOf(reply)).toEqual(["hives.1.keeper: no x2", "hives.3.keeper: no x4"]);
    expect(requests.slice(1).map(({ variables }) => Object.values(variables).flat().join())).toEqual([
      "1,x2,3,x4",
      "1,3,x4",
      "1,3",
    ]);
  },
);

test("an object whose own error did not bubble is asked for again too, and has that error once", async () => {
  const reply = await apiary("keeper(id: ID!): Keeper!", "1", "x2", "3").ask("{ hives { keeper { name age } } }");
  expect(namesIn(reply)).toEqual(["k1", null, "k3"]);
  expect(errorsOf(reply)).toEqual([
    "hives.0.keeper.age: secret",
    "hives.1.keeper: no x2",
    "hives.2.keeper.age: secret",
  ]);
});

test("a location that fails for every key is asked a bounded number of times, and each null has an error", async () => {
  const { ask, requests } = apiary("keeper(id: ID!): Keeper!", ...Array.from({ length: 30 }, (_, n) => `x${n}`));
  const reply = await ask("{ hives { keeper { name } } }");
  expect(requests).toHaveLength(2 + MOST_FRUITLESS_REQUESTS);
  expect(reply.errors.map(({ path }) => path[1])).toEqual([...Array(30).keys()]);
});

const hundred = (fails) => Array.from({ length: 100 }, (_, n) => (fails(n) ? `x${n}` : `${n}`));

test.each([
  ["every fourth", hundred((n) => n % 4 === 0)],
  ["the first twenty", hundred((n) => n < 20)],
  ["the last twenty", hundred((n) => n >= 80)],
  ["all but one of nine", hundred((n) => n !== 8).slice(0, 9)],
  ["all but the fifth of nine", hundred((n) => n !== 4).slice(0, 9)],
])("where %s of the keys fail, each still costs only its own object", async (_, ids) => {
  const reply = await apiary("keepers(ids: [ID!]!): [Keeper!]!", ...ids).ask("{ hives { keeper { name } } }");
  expect(namesIn(reply)).toEqual(ids.map((id) => (id.startsWith("x") ? null : `k${id}`)));
  expect(reply.errors.map(({ message }) => message)).toEqual(ids.filter((id) => id[0] === "x").map((id) => `no ${id}`));
});

test("with more failing keys than requests, the bound holds and each null has an error", async () => {
  const ids = Array.from({ length: 400 }, (_, n) => (n % 4 === 0 ? `x${n}` : `${n}`));
  const { ask, requests } = apiary("keepers(ids: [ID!]!): [Keeper!]!", ...ids);
  const reply = await ask("{ hives { keeper { name } } }");
  expect(requests).toHaveLength(2 + MOST_REQUESTS);
  expect(reply.errors.map(({ path }) => path[1])).toEqual(namesIn(reply).flatMap((name, n) => (name ? [] : n)));
});

test("a nullable resolver's error, and one that names no place, are no reason to ask again", async () => {
  const nullable = apiary("keeper(id: ID!): Keeper", "1", "x2");
  expect(namesIn(await nullable.ask("{ hives { keeper { name } } }"))).toEqual(["k1", null]);
  expect(nullable.requests).toHaveLength(2);
  const refused = graphOf({
    only: { sdl: "type Query { a: Int }", reply: '{"data":null,"errors":[{"message":"no"}]}' },
  });
  await refused.ask("{ a }");
  expect(refused.requests).toHaveLength(1);
});

const crate = (id) => ({ id, label: `c${id}`, weight: id === "2" ? new Error("no scale") : 5 });
const depot = () =>
  graphOf({
    yard: {
      sdl: `${FEDERATION} type Crate @key(fields: "id") { id: ID! label: String weight: Int! } type Query { crates: [Crate] }`,
      root: { crates: ["1", "2"].map(crate) },
      entity: ({ id }) => crate(id),
    },
    post: {
      sdl: `${FEDERATION} type Query { sent: [Crate] }
        type Crate @key(fields: "id") { id: ID! weight: Int! @external fee: Int @requires(fields: "weight") }`,
      root: { sent: [{ id: "1" }, { id: "2" }] },
      entity: ({ weight }) => ({ fee: 2 * weight }),
    },
  });

test.each(["crates", "sent"])(
  "a non-null requirement that fails below %s costs only what requires it",
  async (root) => {
    const reply = await depot().ask(`{ ${root} { label fee } }`);
    expect(reply.data[root]).toEqual([
      { label: "c1", fee: 10 },
      { label: "c2", fee: null },
    ]);
    expect(errorsOf(reply)).toEqual([`${root}.1.fee: no scale`]);
  },
);

test("the same field nulls its object if the client selects it, and nobody is asked again", async () => {
  const { ask, requests } = depot();
  expect((await ask("{ crates { weight fee } }")).data.crates).toEqual([{ weight: 5, fee: 10 }, null]);
  expect(requests).toHaveLength(2);
});

test.each([
  ["{ hives { keeper { name } next { keeper { name } } } }", { keeper: null, next: { keeper: { name: "k1" } } }],
  [
    "{ hives { next { keeper { name } next { keeper { name } } } } }",
    { next: { keeper: { name: "k1" }, next: { keeper: null } } },
  ],
])("a failing field costs no field of the same name above or below it, in %s", async (query, expected) => {
  const torn = { keeperId: new Error("torn label") };
  const reply = await graphOf({
    hives: {
      sdl: "type Hive { next: Hive keeperId: ID! } type Query { hives: [Hive] }",
      overlay: 'extend type Hive { keeper: Keeper @relation(field: "keeperId") }',
      root: { hives: [{ ...torn, next: { keeperId: "1", next: torn } }] },
    },
    keepers: {
      sdl: "type Keeper { id: ID! name: String } type Query { keeper(id: ID!): Keeper }",
      root: { keeper: ({ id }) => ({ id, name: `k${id}` }) },
    },
  }).ask(query);
  expect(reply.data.hives).toEqual([expected]);
  expect(reply.errors.map(({ message }) => message)).toEqual(["torn label"]);
});

test("a field that fails in an object and in one item within it costs no other item", async () => {
  const torn = { keeperId: new Error("torn label") };
  const reply = await graphOf({
    hives: {
      sdl: "type Hive { near: [Hive] keeperId: ID! } type Query { hive: Hive }",
      overlay: 'extend type Hive { keeper: Keeper @relation(field: "keeperId") }',
      root: { hive: { ...torn, near: [{ keeperId: "1" }, torn] } },
    },
    keepers: {
      sdl: "type Keeper { id: ID! name: String } type Query { keeper(id: ID!): Keeper }",
      root: { keeper: ({ id }) => ({ id, name: `k${id}` }) },
    },
  }).ask("{ hive { near { keeper { name } } keeper { name } } }");
  expect(reply.data.hive).toEqual({ near: [{ keeper: { name: "k1" } }, { keeper: null }], keeper: null });
  expect(errorsOf(reply)).toEqual(["hive.near.1.keeper: torn label", "hive.keeper: torn label"]);
});

test("objects of one reply that fail in different fields each keep the other", async () => {
  const torn = new Error("torn label");
  const { ask, requests } = graphOf({
    hives: {
      sdl: "type Hive { keeperId: ID! ownerId: ID! } type Query { hives: [Hive] }",
      overlay: `extend type Hive {
        keeper: Keeper @relation(field: "keeperId") owner: Keeper @relation(field: "ownerId") }`,
      root: {
        hives: [
          { keeperId: torn, ownerId: "1" },
          { keeperId: "2", ownerId: torn },
        ],
      },
    },
    keepers: {
      sdl: "type Keeper { id: ID! } type Query { keeper(id: ID!): Keeper }",
      root: { keeper: ({ id }) => ({ id }) },
    },
  });
  const reply = await ask("{ hives { keeper { id } owner { id } } }");
  expect(reply.data.hives).toEqual([
    { keeper: null, owner: { id: "1" } },
    { keeper: { id: "2" }, owner: null },
  ]);
  expect(errorsOf(reply)).toEqual(["hives.0.keeper: torn label", "hives.1.owner: torn label"]);
  expect(requests.filter(({ query }) => query.includes("hives"))).toHaveLength(3);
});

test.each(["first", "hive(id: 1)"])(
  "the error of a foreign key stands once, at its relation, where another error nulls %s",
  async (root) => {
    const reply = await graphOf({
      yard: { sdl: "type Hive { id: ID! } type Query { first: Hive }", root: { first: { id: "1" } } },
      hives: {
        sdl: 'type Hive { id: ID! keeperId: ID frames: Int! } type Query { hive(id: ID!): Hive @stitch(key: "id") }',
        overlay: 'extend type Hive { keeper: Keeper @relation(field: "keeperId") }',
        root: { hive: { keeperId: new Error("torn label"), frames: new Error("no count") } },
      },
      keepers: { sdl: "type Keeper { id: ID! name: String } type Query { keeper(id: ID!): Keeper }", root: {} },
    }).ask(`{ it: ${root} { keeper { name } frames } }`);
    expect(reply.data).toEqual({ it: null });
    expect(errorsOf(reply).sort()).toEqual(["it.frames: no count", "it.keeper: torn label"]);
  },
);

test("a non-null foreign key that fails costs only its relation", async () => {
  const hives = [
    { frames: 8, keeperId: "1" },
    { frames: 9, keeperId: new Error("torn label") },
  ];
  const reply = await graphOf({
    hives: {
      sdl: "type Hive { frames: Int keeperId: ID! } type Query { hives: [Hive] }",
      overlay: 'extend type Hive { keeper: Keeper @relation(field: "keeperId") }',
      root: { hives },
    },
    keepers: {
      sdl: "type Keeper { id: ID! name: String } type Query { keeper(id: ID!): Keeper }",
      root: { keeper: ({ id }) => keeper(id) },
    },
  }).ask("{ hives { frames keeper { name } } }");
  expect(reply.data.hives).toEqual([
    { frames: 8, keeper: { name: "k1" } },
    { frames: 9, keeper: null },
  ]);
  expect(errorsOf(reply)).toEqual(["hives.1.keeper: torn label"]);
});

const gauges = () =>
  graphOf(
    {
      strict: {
        sdl: `type Query { tide: Int! wind(unit: String): Int sun: Int! } type Mutation { open: Int! shut: Int }`,
        root: { tide: new Error("dry"), wind: 3, sun: new Error("dark"), open: new Error("stuck"), shut: 1 },
      },
      loose: { sdl: "type Query { tide: Int } type Mutation { open: Int }" },
    },
    { compose: { entrypoints: { "Query.tide": "strict", "Mutation.open": "strict" } } },
  );

test("a root field that is non-null only at its location leaves its neighbours", async () => {
  const reply = await gauges().ask("query ($unit: String) { tide wind(unit: $unit) }");
  expect([reply.data, errorsOf(reply)]).toEqual([{ tide: null, wind: 3 }, ["tide: dry"]]);
});

test.each(["{ wind sun }", "mutation { shut open }"])("%s is sent once", async (operation) => {
  const { ask, requests } = gauges();
  expect((await ask(operation)).errors).not.toEqual([]);
  expect(requests).toHaveLength(1);
});
