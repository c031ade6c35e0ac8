import { printFieldSet } from "../../src/supergraph/field-set.ts";

function printMap(map) {
  if (map.kind === "field") return `$.${map.name}${map.below ? printMap(map.below).slice(1) : ""}`;
  if (map.kind === "object") return `{ ${printMembers(map.members)} }`;
  return map.kind === "constant" ? map.json : map.kind;
}

const printMembers = (members) => members.map(({ name, value }) => `${name}: ${printMap(value)}`).join(", ");

/** A location's resolvers, each on a line such as `Fleece by id: fleeces(ids: $.id)[]`. */
export function resolversAt(supergraph, location) {
  return [...supergraph.locations.get(location).types.values()].flatMap(({ type, resolvers }) =>
    resolvers.map(({ key, path, arguments: members, constants, list }) => {
      const given = [printMembers(members), constants].filter(Boolean).join(", ");
      return `${type} by ${printFieldSet(key)}: ${path.join(".")}(${given})${list ? "[]" : ""}`;
    }),
  );
}
