/** A supergraph that uses every part of the model. file/fixtures/version-1.graphql is its file. */
import { buildASTSchema, parse } from "graphql";
import { entitiesResolver } from "../../src/supergraph/entities.ts";
import { parseFieldSet } from "../../src/supergraph/field-set.ts";

const document = parse(
  `
  schema { query: Query mutation: Change }
  "Marks a field\\nfor the \\"audit\\"."
  directive @audited(level: Int = 1) repeatable on FIELD_DEFINITION | FIELD
  directive @trace on QUERY
  type Query {
    boat(id: ID!, "In feet or metres." unit: Unit = METRE): Boat
    craft(filter: Filter = { unit: FOOT }): [Craft]
    office: Office!
  }
  type Change { launch(id: ID!): Boat @audited(level: 2) }
  type Office { open: Boolean @deprecated(reason: "Always.") }
  interface Vessel { id: ID! fee: Int }
  """
  A boat.

    It floats.
  """
  type Boat implements Vessel { id: ID! fee: Int length(unit: Unit): Float cost: Int skipperId: ID skipper: Person }
  type Raft implements Vessel { id: ID! fee: Int }
  type Person { id: ID! name: String }
  union Craft = Boat | Raft
  enum Unit { METRE FOOT CUBIT }
  input Filter @oneOf { unit: Unit since: Day }
  scalar Day @specifiedBy(url: "https://www.rfc-editor.org/rfc/rfc3339")
  `,
  { noLocation: true },
);

const field = (type, rest = {}) => ({ type, ...rest, arguments: new Map(Object.entries(rest.arguments ?? {})) });
const location = (name, types, directives = {}) => {
  const typeAt = ([type, { fields = {}, ...rest }]) => [
    type,
    {
      location: name,
      type,
      name: type,
      kind: "object",
      members: [],
      resolvers: [],
      ...rest,
      fields: new Map(Object.entries(fields)),
    },
  ];
  const url = `http://${name}.test/graphql`;
  return [
    name,
    { name, url, types: new Map(Object.entries(types).map(typeAt)), directives: new Map(Object.entries(directives)) },
  ];
};
const id = field("ID!");
const byId = parseFieldSet("id");
const readId = { kind: "field", name: "id" };

const yard = location(
  "yard",
  {
    Query: {
      name: "Root",
      fields: {
        boat: field("Boat!", {
          arguments: { id: undefined, unit: "FOOT" },
          provides: parseFieldSet("skipper { name }"),
        }),
        craft: field("[Craft]", { arguments: { filter: "{unit: FOOT}" }, commonMembers: true }),
        office: field("Office!"),
      },
    },
    Change: { fields: { launch: field("Boat", { arguments: { id: undefined } }) } },
    Office: { kind: "namespace", fields: { open: field("Boolean") } },
    Vessel: { kind: "interface", fields: { id }, members: ["Boat", "Raft"], resolvers: [entitiesResolver(byId)] },
    Boat: {
      fields: {
        id,
        length: field("Float", { arguments: { unit: undefined }, label: { name: "percent(25)", on: false } }),
        skipperId: field("ID"),
        skipper: field("Person", { relation: { field: "skipperId", key: "id", location: "crew" } }),
      },
      resolvers: [entitiesResolver(byId)],
    },
    Raft: { fields: { id } },
    Craft: { kind: "union", members: ["Boat"] },
  },
  { audited: { on: ["FIELD"], repeatable: true }, trace: { on: ["QUERY", "MUTATION"], repeatable: false } },
);

const lookup = {
  kind: "object",
  members: [
    { name: "id", type: "ID", value: { kind: "first", options: [{ kind: "on", type: "Boat", value: readId }] } },
    { name: "tags", type: "[String]", value: { kind: "constant", json: '["a \\"b\\"",1.5,null]' } },
    { name: "skipper", type: "ID", value: { kind: "field", name: "skipper", below: readId } },
  ],
};

const crew = location("crew", {
  Query: { fields: { office: field("Office!") } },
  Office: { kind: "namespace" },
  Person: {
    fields: { id, name: field("String") },
    resolvers: [
      {
        path: ["people"],
        list: true,
        pieced: false,
        key: byId,
        constants: 'zone: "north"',
        arguments: [{ name: "ids", type: "[ID!]!", value: readId }],
      },
    ],
  },
  Boat: {
    fields: {
      id,
      length: field("Float", { external: true }),
      cost: field("Int", {
        requires: {
          fields: parseFieldSet("length(unit: FOOT)"),
          into: [{ name: "feet", type: "Float!", value: { kind: "field", name: "length", arguments: "unit: FOOT" } }],
        },
      }),
    },
    resolvers: [
      {
        path: ["lookups", "boat"],
        list: false,
        pieced: true,
        key: parseFieldSet("id skipper { id }"),
        constants: "",
        arguments: [{ name: "by", type: "BoatKey!", value: lookup }],
      },
    ],
  },
});

const fees = location("fees", {
  Vessel: {
    kind: "interfaceObject",
    fields: {
      id,
      fee: field("Int", { requires: { fields: parseFieldSet("... on Boat { length }"), into: "representation" } }),
    },
    resolvers: [entitiesResolver(byId)],
  },
});

export const harbour = {
  document,
  schema: buildASTSchema(document),
  locations: new Map([yard, crew, fees]),
  entrypoints: new Map([["Query.office", "crew"]]),
  inaccessible: new Set(["Boat.skipperId", "Unit.CUBIT", "@trace", "@audited(level:)"]),
  profiles: new Map([
    ["Day", ["staff"]],
    ["Filter.since", ["staff", "partner"]],
    ["Query.boat(unit:)", []],
    ["@audited", ["staff"]],
  ]),
  access: new Map([
    ["Day", [{ needs: "scopes", anyOf: [[]] }]],
    [
      "Query.office",
      [
        { needs: "scopes", anyOf: [["yard", "crew"]] },
        { needs: "scopes", anyOf: [["day"], ["night"]] },
      ],
    ],
  ]),
  weights: new Map([
    ["Boat", 2.5],
    ["Query.boat(unit:)", -1],
  ]),
  listSizes: new Map([["Query.boat", { assumed: 4, slicing: ["unit"], sized: [], requireOne: false }]]),
};
