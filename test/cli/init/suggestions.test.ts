import { expect, test } from "vitest";
import { nameFor } from "../../../src/cli/init/names.ts";
import { suggestRelations } from "../../../src/cli/init/suggestions.ts";
import { readSources } from "../../../src/compose/compose.ts";
import { USUAL_ROOTS } from "../../../src/compose/read/roots.ts";
import { groupsOf } from "../../../src/compose/source/groups.ts";
import { inputsOf } from "../../support/compose.ts";

const PEOPLE = `
  type Person { id: ID! badge: String } type HoneyFarm { id: ID! } type Van { id: ID! }
  type Query { person(id: ID!): Person keeper(id: ID!): Person byBadge(badge: String): Person farm(id: ID!): HoneyFarm vans: [Van] }`;

test.each([
  ["personId: ID", "person: Person by id"],
  ["personID: ID", "person: Person by id"],
  ["honey_farm_id: Int", "honey_farm: HoneyFarm by id"],
  ["keeperId: ID", "keeper: Person by id"],
  ["checkedByPersonId: ID", "checkedByPerson: Person by id"],
  ["keeperIds: [ID!]", "keepers: Person by id"],
  ["personBadge: String", "person: Person by badge"],
  ["vanId: ID", ""],
  ["personName: String", ""],
  ["personId: ID person: String", ""],
])("%s suggests %j", (fields, expected) => {
  const sources = readSources(
    inputsOf({ hives: `type Hive { ${fields} } type Query { hive: Hive }`, people: PEOPLE }),
    USUAL_ROOTS,
    [],
  );
  const found = suggestRelations(sources[0], groupsOf(sources, USUAL_ROOTS));
  expect(found.map(({ name, target, key }) => `${name}: ${target} by ${key}`).join()).toBe(expected);
});

test.each([
  ["https://api.example.test/hives/v2/graphql", "hives"],
  ["https://honey.example.test/graphql", "honey"],
  ["http://jars:4000/query", "jars2"],
  ["http://localhost:4001/graphql", "bees"],
  ["http://[::1]:4001/", "bees"],
])("%s is named %s", (url, name) => {
  expect(nameFor(url, ["_service", "bees"], new Set(["jars"]))).toBe(name);
});
