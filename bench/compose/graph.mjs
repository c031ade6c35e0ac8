// One generated graph, written in the Composite Schemas dialect or in Federation 2.
//
// Each type is an entity of ten fields. One location owns seven, among them a reference to another of its own types
// and one to a type of another location. A second location adds three, of which one requires a field of the owner's.
// So every type can be reached from every other, and satisfiability has the whole graph to walk.

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@external", "@requires", "@shareable"])`;

/** What differs between the two spellings. */
const SPELLINGS = {
  composite: {
    head: "",
    reference: (type) => `type ${type} @key(fields: "id") { id: ID! }`,
    rootField: (type) => `find${type}(id: ID!): ${type} @lookup`,
    entry: (type) => `extra${type}(id: ID!): ${type} @lookup @internal`,
    requiring: `fee(weight: Int @require(field: "weight")): Int`,
  },
  federation: {
    head: LINK,
    reference: (type) => `type ${type} @key(fields: "id", resolvable: false) { id: ID! }`,
    rootField: (type) => `find${type}(id: ID!): ${type}`,
    entry: () => "",
    requiring: `weight: Int @external\n  fee: Int @requires(fields: "weight")`,
  },
};

/** Returns `{ name, sdl }` for each location. `types` is a multiple of `locations`. */
export function generate(dialect, { locations, types }) {
  const spelling = SPELLINGS[dialect];
  const parts = Array.from({ length: locations }, () => ({ roots: [], defined: new Map(), named: new Set() }));
  for (let index = 0; index < types; index++) {
    const type = `T${index}`;
    const sibling = `T${(index + locations) % types}`;
    const stranger = `T${(index + 1) % types}`;
    const owner = parts[index % locations];
    const helper = parts[(index + 2 + (Math.floor(index / locations) % (locations - 2))) % locations];

    owner.roots.push(spelling.rootField(type));
    owner.named.add(stranger);
    owner.defined.set(
      type,
      `type ${type} @key(fields: "id") {
  id: ID!
  name: String! @shareable
  weight: Int
  state: State
  tags(first: Int = 10): [String!]
  siblings: [${sibling}!]
  stranger: ${stranger}
}`,
    );
    helper.roots.push(spelling.entry(type));
    helper.defined.set(
      type,
      `type ${type} @key(fields: "id") {
  id: ID!
  name: String! @shareable
  score: Float
  note(language: String): String
  ${spelling.requiring}
}`,
    );
  }
  return parts.map(({ roots, defined, named }, index) => ({
    name: `location${index}`,
    sdl: [
      spelling.head,
      `type Query {\n  ${roots.filter(Boolean).join("\n  ")}\n}`,
      "enum State { DRAFT LIVE RETIRED }",
      ...defined.values(),
      ...[...named].filter((type) => !defined.has(type)).map(spelling.reference),
    ].join("\n"),
  }));
}
