import { parse } from "graphql";
import { expect, test } from "vitest";
import { wordsForSchema } from "../../../src/cli/init/main-type.ts";
import { nameFor } from "../../../src/cli/init/names.ts";
import { groupsFor, proposePrefixes } from "../../../src/cli/init/prefixes.ts";
import { suggestRelations } from "../../../src/cli/init/relations.ts";
import { codesOf, inputsOf } from "../../support/compose.ts";

const PEOPLE = `
  type Person { id: ID! badge: String } type HoneyFarm { id: ID! } type Van { id: ID! }
  type Query { person(id: ID!): Person keeper(id: ID!): Person byBadge(badge: String): Person farm(id: ID!): HoneyFarm vans: [Van] }`;

/** What is suggested, once it has been seen to compose. */
function suggested(locations) {
  const found = suggestRelations(groupsFor(inputsOf(locations)));
  const extended = Object.entries(locations).map(([name, given]) => {
    const own = found.filter(({ on }) => on.source.name === name);
    const overlays = own.map(({ on, field }) => `extend type ${on.ownName ?? on.name} { ${field} }`);
    return [name, { ...(typeof given === "string" ? { sdl: given } : given), overlays }];
  });
  expect(codesOf(Object.fromEntries(extended))).toEqual([]);
  return found.map(({ field }) => field.replace(" @relation", " ")).join("; ");
}

test.each([
  ["personId: ID", 'person: Person (field: "personId")'],
  ["personID: ID", 'person: Person (field: "personID")'],
  ["honey_farm_id: Int", 'honey_farm: HoneyFarm (field: "honey_farm_id")'],
  ["keeperId: ID", 'keeper: Person (field: "keeperId")'],
  ["checkedByPersonId: ID", 'checkedByPerson: Person (field: "checkedByPersonId")'],
  ["keeperIds: [ID!]", 'keepers: [Person] (field: "keeperIds")'],
  ["personBadge: String", 'person: Person (field: "personBadge", key: "badge")'],
  ["vanId: ID", ""],
  ["personName: String", ""],
  ["personId: ID person: String", ""],
])("%s suggests %j", (fields, expected) => {
  expect(suggested({ hives: `type Hive { ${fields} } type Query { hive: Hive }`, people: PEOPLE })).toBe(expected);
});

const hives = (query) => `type Hive { vanId: ID } input Where { vanId: ID } scalar Cursor
  type Hives { edges: [Edge] } type Edge { node: Hive } type Query { ${query} }`;

test.each([
  ["byVan(vanId: ID!): [Hive!]!", 'hives: [Hive!] (field: "id", query: "byVan", argument: "vanId")'],
  [
    "all(first: Int! = 9, after: Cursor, where: Where): Hives",
    'hives(first: Int! = 9, after: Cursor): Hives (field: "id", query: "all", argument: "where.vanId")',
  ],
  ["first(vanId: ID!): Hive", ""],
  ["all: [Hive]", ""],
])("the way back by %s is %j", (query, expected) => {
  expect(suggested({ hives: hives(query), people: PEOPLE })).toBe(expected);
});

test("under prefixes, the other service's names are the graph's", () => {
  const sdl = "type Hive { personId: ID } type Query { byPerson(personId: ID!): [Hive] }";
  expect(suggested({ hives: { sdl, prefix: "Bee" }, people: { sdl: PEOPLE, prefix: "Crm" } })).toBe(
    'person: CrmPerson (field: "personId"); hives: [BeeHive] (field: "id", query: "beeByPerson", argument: "personId")',
  );
});

const entity = (field) => `type User @key(fields: "id") { id: ID! ${field}: Int } type Query { ${field}: User }`;

test.each([
  ["nothing in common", { a: "type Query { a: Int }", b: "type Query { b: Int }" }, ""],
  [
    "a root field that would be hidden",
    { a: "type Query { count: Int }", "my-b": "type Query { count: Int }" },
    "my-b: MyB",
  ],
  [
    "one type in three",
    Object.fromEntries(["a", "b", "c"].map((name) => [name, `type User { id: ID } type Query { ${name}: User }`])),
    "c: C, b: B",
  ],
  [
    "a plain service and entities",
    { a: "type User { mail: ID } type Query { a: User }", b: entity("b"), c: entity("c") },
    "a: A",
  ],
  [
    "a plain type with a root's name",
    { a: "schema { query: Q } type Q { a: Subscription } type Subscription { id: ID }" },
    "a: A",
  ],
  ["entities that disagree", { a: entity("a"), b: entity("b").replace("ID!", "Int!") }, ""],
])("%s: the prefixes", (_, locations, expected) => {
  const inputs = inputsOf(locations).map((input) => ({ ...input, askedBy: "introspection" }));
  expect([...proposePrefixes(inputs)].map(([name, { prefix }]) => `${name}: ${prefix}`).join(", ")).toBe(expected);
});

test.each([
  ["https://api.example.test/hives/v2/graphql", "hives"],
  ["https://honey.example.test/graphql", "honey"],
  ["http://jars:4000/query", "jars2"],
  ["http://localhost:4001/graphql", "bees"],
  ["http://[::1]:4001/", "bees"],
])("%s is named %s", (url, name) => {
  expect(nameFor(url, ["_service", "me", "bees"], new Set(["jars"]))).toBe(name);
});

test.each([
  ["type User { id: ID } type Query { me: User }", "user"],
  ["type User { id: ID mail: ID } type Order { id: ID } type Query { me: User orders: [Order] last: Order }", "orders"],
  [
    "type Fig { id: ID } type FigsConnection { nodes: [Fig] } type Query { query: Query allFigs: FigsConnection }",
    "fig",
  ],
  ['extend type Boat @key(fields: "id") { id: ID }', "boat"],
])("the service of %s is named %s", (sdl, name) => {
  expect(wordsForSchema(parse(sdl))[0]).toBe(name);
});
