import { expect, test } from "vitest";
import { composeWithApollo, v2 } from "../support/apollo.ts";
import { composed } from "../support/compose.ts";
import { errorsOf, graphOf, planOf } from "../support/graph.ts";

const located = (sdl, more = {}) => ({ sdl: v2(sdl, "@context @fromContext"), ...more });
const PRICE = 'price(currency: String @fromContext(field: "$guest { currency }")): String';
const priced = ({ id }) => ({ price: ({ currency }) => `${id} ${currency}` });
const fails = (message) => () => new Error(message);

const INN = `type Query { guests: [Guest] }
  type Guest @key(fields: "id") @context(name: "guest") { id: ID! currency: String stays: [Stay] friend: Guest }
  type Stay @key(fields: "id") { id: ID! ${PRICE} }`;
const stays = [{ id: "s" }, { id: "t" }];
const innWith = (guests) => graphOf({ inn: located(INN, { root: { guests }, entity: priced }) });

test("a context's value is fetched at the ancestor, and its field is asked for in a later step", () => {
  expect(planOf({ inn: located(INN).sdl }, "{ guests { stays { price } } }")).toMatchInlineSnapshot(`
    "
    1 inn  guests { currency stays { id } }
    2 inn  _entities(representations: {id: $.id}) on Stay { price(currency: ^Guest{currency}) }  # after 1
    "
  `);
});

test("objects are grouped by their value, and each group is one call with each key once", async () => {
  const currencies = ["EUR", "CHF", null, "EUR"];
  const { ask, requests } = innWith(currencies.map((currency) => ({ currency, stays })));
  // The second time, the request's text is the one that was kept.
  for (const _ of [1, 2, 3]) {
    expect((await ask("{ guests { stays { price } } }")).data.guests).toEqual(
      currencies.map((currency) => ({ stays: [{ price: `s ${currency}` }, { price: `t ${currency}` }] })),
    );
  }
  const keys = stays.map(({ id }) => ({ __typename: "Stay", id }));
  expect(Object.values(requests.at(-1).variables)).toEqual(["EUR", keys, "CHF", keys, null, keys]);
  expect(requests).toHaveLength(6);
});

test("the nearest ancestor wins, and a farther one's value is not fetched", async () => {
  const { ask, requests } = innWith([{ currency: "EUR", friend: { currency: "NOK", stays } }]);
  const { data } = await ask("{ guests { friend { stays { price } } } }");
  expect(data.guests[0].friend.stays[0]).toEqual({ price: "s NOK" });
  expect(requests[0].query.match(/currency/g)).toHaveLength(1);
});

test("a field's own object does not count as its ancestor", async () => {
  const sdl = `type Query @context(name: "up") { name: String top: Folder }
    type Folder @key(fields: "id") @context(name: "up") {
      id: ID! name: String child: Folder parent(name: String @fromContext(field: "$up { name }")): String
    }`;
  const root = { name: "root", top: { id: 1, name: "a", child: { id: 2, name: "b" } } };
  const { ask } = graphOf({ disk: located(sdl, { root, entity: () => ({ parent: ({ name }) => name }) }) });
  expect(await ask("{ top { parent child { parent } } }")).toEqual({
    data: { top: { parent: "root", child: { parent: "a" } } },
  });
});

test("a value that fails costs only the fields that take it, which are not asked for", async () => {
  const { ask, requests } = innWith([
    { currency: fails("No currency."), stays: [{ id: "s" }] },
    { currency: "EUR", stays: [{ id: "t" }] },
  ]);
  const reply = await ask("{ guests { stays { id price } } }");
  expect(reply.data.guests).toEqual([{ stays: [{ id: "s", price: null }] }, { stays: [{ id: "t", price: "t EUR" }] }]);
  expect(errorsOf(reply)).toEqual(["guests.0.stays.0.price: No currency."]);
  expect(requests[1].text).not.toContain('"s"');
});

test("a value that fails is no error where nothing takes it", async () => {
  const { ask } = innWith([{ currency: fails("No currency."), stays: [] }]);
  expect(await ask("{ guests { stays { price } } }")).toEqual({ data: { guests: [{ stays: [] }] } });
});

function roomsGraph(options = {}) {
  const guests = ["EUR", "CHF"].map((currency) => ({ currency, stay: { id: "s" }, hutId: "h" }));
  const room = { id: "r", view: fails("No view.") };
  return graphOf(
    {
      inn: located(
        `type Query { guests: [Guest] } type Stay @key(fields: "id") { id: ID! }
        type Guest @context(name: "guest") { currency: String stay: Stay hutId: ID }
        type Room @key(fields: "id") { id: ID! ${PRICE} }`,
        { root: { guests }, entity: priced, overlay: 'extend type Guest { hut: Hut @relation(field: "hutId") }' },
      ),
      keys: located(
        `type Stay @key(fields: "id") { id: ID! rooms: [Room] } type Hut @key(fields: "id") { id: ID! rooms: [Room] }
        type Room @key(fields: "id") { id: ID! view: String }`,
        { entity: () => ({ rooms: [room] }) },
      ),
    },
    options,
  );
}

test.each(["stay", "hut"])(
  "an entity between the two is fetched once, and has each ancestor's value: %s",
  async (via) => {
    const { ask, requests } = roomsGraph();
    const reply = await ask(`{ guests { via: ${via} { rooms { price view } } } }`);
    expect(reply.data.guests.map(({ via }) => via.rooms)).toEqual([
      [{ price: "r EUR", view: null }],
      [{ price: "r CHF", view: null }],
    ]);
    expect(errorsOf(reply)).toEqual(["guests.0.via.rooms.0.view: No view.", "guests.1.via.rooms.0.view: No view."]);
    expect(Object.values(requests[1].variables).map(({ length }) => length)).toEqual([1]);
  },
);

test("the copies of such an entity count toward limits.replySize", async () => {
  const { data, errors } = await roomsGraph({ replySize: 500 }).ask("{ guests { stay { rooms { price } } } }");
  expect(data.guests).toEqual([{ stay: { rooms: [{ price: "r EUR" }] } }, { stay: { rooms: null } }]);
  expect(errors[0].extensions.code).toBe("MEMORY_FULL");
});

test("a value may lie in another location, below lists, and go with a requirement and the client's arguments", async () => {
  const { ask } = graphOf({
    inn: located(
      `type Query { payer: Payer } union Payer @context(name: "payer") = Club | Walker
      type Club @key(fields: "id") { id: ID! purses: [Purse] @external stay: Stay } type Walker { stay: Stay }
      type Purse @shareable { code: String }
      type Stay @key(fields: "id") {
        id: ID! nights: Int @external
        price(tip: Int, codes: [String] @fromContext(field: "$payer ... on Club { purses { code } }")): String
          @requires(fields: "nights")
      }`,
      {
        root: { payer: { __typename: "Club", id: "c", stay: { id: "s" } } },
        entity: ({ nights }) => ({ price: ({ tip, codes }) => `${nights} ${tip} ${codes}` }),
      },
    ),
    bank: located(
      `type Club @key(fields: "id") { id: ID! purses: [Purse] } type Purse @shareable { code: String }
      type Stay @key(fields: "id") { id: ID! nights: Int }`,
      { entity: () => ({ nights: 3, purses: [{ code: "EUR" }, { code: "CHF" }] }) },
    ),
  });
  expect(await ask("{ payer { ... on Club { stay { price(tip: 5) } } } }")).toEqual({
    data: { payer: { stay: { price: "3 5 EUR,CHF" } } },
  });
});

test("an interface object sets or passes on a context by the type that it turns out to have", async () => {
  const types = { c: "Club", w: "Walker" };
  const { ask, requests } = graphOf({
    inn: located(
      `type Query @context(name: "guest") { currency: String } interface Payer @key(fields: "id") { id: ID! }
      type Club implements Payer @key(fields: "id") @context(name: "guest") { id: ID! currency: String }
      type Walker implements Payer @key(fields: "id") { id: ID! } type Stay @key(fields: "id") { id: ID! ${PRICE} }`,
      {
        root: { currency: "EUR" },
        entity: ({ id }) => (id in types ? { __typename: types[id], id, currency: "NOK" } : priced({ id })),
      },
    ),
    desk: located(
      `type Query { payers: [Payer] } type Payer @key(fields: "id") @interfaceObject { id: ID! stay: Stay }
      type Stay @key(fields: "id") { id: ID! }`,
      { root: { payers: ["c", "w"].map((id) => ({ id, stay: stays[0] })) }, entity: () => ({ stay: stays[0] }) },
    ),
  });
  expect(await ask("{ payers { stay { price } } }")).toEqual({
    data: { payers: [{ stay: { price: "s NOK" } }, { stay: { price: "s EUR" } }] },
  });
  // What is below it waits for the type, and is not fetched twice.
  expect(requests.filter(({ query }) => query.includes("stay {"))).toHaveLength(1);
});

test("on a path that sets no context, a location that needs none serves the field", () => {
  const locations = {
    inn: located(`${INN.replace(PRICE, `${PRICE} @shareable`)} extend type Query { stay: Stay }`).sdl,
    desk: located('type Stay @key(fields: "id") { id: ID! price: String @shareable }').sdl,
  };
  expect(planOf(locations, "{ stay { price } }")).toMatchInlineSnapshot(`
    "
    1 inn   stay { id }
    2 desk  _entities(representations: {id: $.id}) on Stay { price }  # after 1
    "
  `);
});

test.each([
  [
    "a requirement",
    INN,
    'type Stay @key(fields: "id") { id: ID! price: String @external tax: Int @requires(fields: "price") }',
  ],
  [
    "another context",
    `${INN} extend type Stay @context(name: "stay") { room: Room }
    type Room @key(fields: "id") { id: ID! tax(of: String @fromContext(field: "$stay { price }")): Int }`,
    "type Query { open: Boolean }",
  ],
])("%s cannot select a field that takes a context, as with Apollo's composer", (_, inn, desk) => {
  const schemas = { inn: located(inn).sdl, desk: located(desk).sdl };
  expect(composed(schemas).diagnostics[0].message).toContain("Stay.price, which takes a context");
  expect(composeWithApollo(schemas).errors[0].extensions.code).toBe("SATISFIABILITY_ERROR");
});
