/** Every request here is validated by a service that knows only its own names. The fuzzer renames at random. */
import { buildSchema } from "graphql";
import { expect, test } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { errorsOf, FEDERATION, graphOf } from "../../support/graph.ts";

const cms = {
  sdl: `interface Item { headline: String } type Article implements Item { headline: String state: State broken: Int }
    type Clip implements Item { headline: String } enum State { DRAFT LIVE }
    input Filter { state: State = DRAFT any: [Filter!] extra: JSON } scalar JSON
    type Query { items: [Item] echo(where: Filter, states: [State!] = [LIVE]): String }`,
  root: {
    items: [
      { __typename: "Article", headline: "a", state: "DRAFT", broken: new Error("No.") },
      { __typename: "Clip", headline: "c" },
    ],
    echo: (given) => JSON.stringify(given).replaceAll('"', ""),
  },
  prefix: "Cms",
  rename: {
    Article: "Story",
    "Item.headline": "title",
    "Article.broken": "lost",
    "State.DRAFT": "LIVE",
    "State.LIVE": "PUBLISHED",
    "Filter.state": "stage",
    "Query.echo(where:)": "filter",
  },
};

test("selections, type conditions, __typename, enum values and the paths of errors", async () => {
  const reply = await graphOf({ cms }).ask(
    "{ cmsItems { __typename title ... on Story { headline: title state lost } } }",
  );
  expect(reply.data.cmsItems).toEqual([
    { __typename: "Story", title: "a", headline: "a", state: "LIVE", lost: null },
    { __typename: "CmsClip", title: "c" },
  ]);
  expect(errorsOf(reply)).toEqual(["cmsItems.0.lost: No."]);
});

test.each([
  ["a literal", "{ cmsEcho(filter: { any: { stage: PUBLISHED }, extra: { stage: LIVE } }) }", {}],
  [
    "a variable",
    "query($f: CmsFilter) { cmsEcho(filter: $f) }",
    { f: { any: { stage: "PUBLISHED" }, extra: { stage: "LIVE" } } },
  ],
  [
    "a variable's default",
    "query($f: CmsFilter = { any: { stage: PUBLISHED }, extra: { stage: LIVE } }) { cmsEcho(filter: $f) }",
    {},
  ],
  [
    "a variable in a literal",
    "query($s: CmsState) { cmsEcho(filter: { any: { stage: $s }, extra: { stage: LIVE } }) }",
    { s: "PUBLISHED" },
  ],
])("%s is sent in the service's names, but for what a custom scalar holds", async (_, query, variables) => {
  expect(await graphOf({ cms }).ask(query, variables)).toEqual({
    data: { cmsEcho: "{where:{state:DRAFT,any:[{state:LIVE}],extra:{stage:LIVE}},states:[LIVE]}" },
  });
});

test("one variable goes to each location in its own names", async () => {
  const service = (field, value) => ({
    sdl: `enum Size { ${value} } type Query { ${field}(size: Size): String }`,
    root: { [field]: ({ size }) => size },
    rename: { [`Size.${value}`]: "BIG" },
  });
  const { ask } = graphOf({ a: service("a", "XL"), b: service("b", "LARGE"), c: service("c", "BIG") });
  expect(await ask("query($s: Size) { a(size: $s) b(size: $s) c(size: $s) }", { s: "BIG" })).toEqual({
    data: { a: "XL", b: "LARGE", c: "BIG" },
  });
});

test("an omitted enum value does not pass for the one that has taken its name", async () => {
  const sdl = "enum State { DRAFT LIVE } type Query { states: [State] }";
  const settings = { omit: ["State.LIVE"], rename: { "State.DRAFT": "LIVE" } };
  const { data } = await graphOf({ cms: { sdl, root: { states: ["DRAFT", "LIVE"] }, ...settings } }).ask("{ states }");
  expect(data.states).toEqual(["LIVE", null]);
});

test.each([
  ["@authenticated { pin: Int }", { omit: ["Secret"] }, "{ card { pin } }"],
  ["{ pin: Int @authenticated }", { omit: ["Secret"], prefix: "Bank" }, "{ bankCard { pin } }"],
  ["{ pin: Int @authenticated }", { omit: ["Query.pin"] }, "{ card { pin } }"],
  ['{ pin: Int @policy(policies: [["owner"]]) }', { prefix: "Bank" }, "{ bankPin }"],
])("the rule of interface Secret %s outlasts %j", async (secret, settings, query) => {
  const sdl = `interface Secret ${secret} type Card implements Secret { pin: Int }
    type Query implements Secret { pin: Int card: Card }`;
  const reply = await graphOf({ bank: { sdl, root: { pin: 7, card: { pin: 7 } }, ...settings } }).ask(query);
  expect(reply.errors).toMatchObject([{ extensions: { code: "UNAUTHORIZED_FIELD_OR_TYPE" } }]);
  expect(JSON.stringify(reply.data)).not.toContain("7");
});

const boats = {
  sdl: `${FEDERATION} type Boat @key(fields: "id") { id: ID! hull: Hull } type Hull @shareable { kind: Kind }
    enum Kind { WOOD } type Query { boat: Boat }`,
  root: { boat: { id: 7, hull: { kind: "WOOD" } } },
  rename: { "Kind.WOOD": "TIMBER" },
};
const SHIP = {
  Ship: "Boat",
  "Ship.no": "id",
  "Ship.body": "hull",
  Body: "Hull",
  "Body.stuff": "kind",
  Stuff: "Kind",
  "Stuff.OAK": "TIMBER",
};
const BODY = "enum Stuff { OAK } type Body { stuff: Stuff }";

test.each([
  [
    "federation",
    {
      sdl: `${FEDERATION} type Ship @key(fields: "no") { no: ID! body: Body @external fee: String @requires(fields: "body { stuff }") }
        ${BODY.replace("Body", "Body @shareable")}`,
      entity: ({ __typename, no, body }) => __typename === "Ship" && { fee: `${no} ${body.stuff}` },
    },
  ],
  [
    "composite",
    {
      sdl: `type Ship { no: ID! body: Body fee(of: Stuff @require(field: "body.stuff")): String } ${BODY}
        input By { number: ID! } type Query { ship(by: By! @is(field: "{ number: no }")): Ship @lookup }`,
      root: { ship: ({ by }) => ({ fee: ({ of }) => `${by.number} ${of}` }) },
      prefix: "Port",
      rename: { "By.number": "id", "Query.ship(by:)": "key" },
    },
  ],
  [
    "graphql-tools",
    {
      sdl: `type Ship @key(selectionSet: "{ no }") { no: ID! body: Body fee: String @computed(selectionSet: "{ body { stuff } }") }
        ${BODY} scalar _Key type Query { ships(keys: [_Key!]!): [Ship]! @merge }`,
      root: {
        ships: ({ keys }) =>
          keys.map(({ __typename, no, body }) => __typename === "Ship" && { fee: `${no} ${body.stuff}` }),
      },
      prefix: "Port",
    },
  ],
  [
    "stitch",
    {
      sdl: `type Ship { no: ID! body: Body fee: String } ${BODY} input By { no: ID! stuff: Stuff }
        type Query { ships(by: [By!]!): [Ship]! @stitch(key: "no body { stuff }", arguments: "by: { no: $.no, stuff: $.body.stuff }") }`,
      root: { ships: ({ by }) => by.map(({ no, stuff }) => ({ fee: `${no} ${stuff}` })) },
      prefix: "Port",
      omit: ["Query.*"],
    },
  ],
])("keys and requirements reach a %s service in its own names", async (_, port) => {
  const { ask } = graphOf({ boats, port: { ...port, rename: { ...SHIP, ...port.rename } } });
  expect(await ask("{ boat { fee } }")).toEqual({ data: { boat: { fee: "7 OAK" } } });
});

test("Bramble's key and plumbing are found under their own names", async () => {
  const service = (field, type) => ({
    sdl: `type ${type} @boundary { id: ID! ${field}: Int } type Service { name: String version: String schema: String }
      type Query { service: Service ${field}Boat: ${type} find(id: ID!): ${type} @boundary }`,
    root: { [`${field}Boat`]: { id: 3 }, find: ({ id }) => ({ [field]: id * 2 }) },
    prefix: "Port",
    rename: { [type]: "Boat", [`${type}.id`]: "key" },
  });
  const { ask } = graphOf({ a: service("a", "Ship"), b: service("b", "Vessel") });
  expect(await ask("{ portABoat { key b } }")).toEqual({ data: { portABoat: { key: "3", b: 6 } } });
});

test("a relation is written in its service's names, and finds a renamed target", async () => {
  const { ask } = graphOf({
    shop: {
      sdl: "type Order { userNo: Int } type Query { order: Order }",
      overlay: 'extend type Order { user: CrmUser @relation(field: "userNo") }',
      root: { order: { userNo: 4 } },
      prefix: "Shop",
      rename: { "Order.userNo": "buyerId", "Order.user": "buyer" },
    },
    crm: {
      sdl: "type User { no: Int mail: String } type Query { user(no: Int!): User }",
      root: { user: ({ no }) => ({ mail: `${no}@crm` }) },
      prefix: "Crm",
      rename: { "User.no": "id" },
    },
  });
  expect(await ask("{ shopOrder { buyer { mail } } }")).toEqual({ data: { shopOrder: { buyer: { mail: "4@crm" } } } });
});

test("partial results tell types apart whose names mean others at each location", async () => {
  const service = (field, cat, dog) => ({
    sdl: `${FEDERATION} union Pet = ${cat} | ${dog} type ${cat} { ${field}: String } type ${dog} { ${field}: String }
      type Query { pets: [Pet] @shareable }`,
    root: { pets: [cat, dog].map((__typename) => ({ __typename, [field]: __typename })) },
    rename: { [cat]: "Cat", [dog]: "Dog" },
  });
  const { ask } = graphOf({ a: service("a", "Cat", "Dog"), b: service("b", "Dog", "Cat") });
  expect((await ask("{ pets { __typename ... on Cat { a b } ... on Dog { a b } } }")).data.pets).toEqual([
    { __typename: "Cat", a: "Cat", b: "Dog" },
    { __typename: "Dog", a: "Dog", b: "Cat" },
  ]);
});

test("a subscription, through the library", async () => {
  const schema = buildSchema(
    "enum Tide { EBB } type Reading { tide: Tide } type Query { up: Int } type Subscription { readings(of: Tide): Reading }",
  );
  schema.getSubscriptionType().getFields().readings.subscribe = async function* (_, { of }) {
    yield { readings: { tide: of } };
  };
  const supergraph = compose({ locations: { sea: { schema, prefix: "Sea", rename: { "Tide.EBB": "LOW" } } } });
  const router = createRouter({ supergraph, locations: { sea: schema } });
  const query = "subscription($of: SeaTide) { seaReadings(of: $of) { __typename tide } }";
  const events = [];
  for await (const event of router.subscribe({ query, variables: { of: "LOW" } })) events.push(event);
  await router.close();
  expect(events).toEqual([{ data: { seaReadings: { __typename: "SeaReading", tide: "LOW" } } }]);
});
