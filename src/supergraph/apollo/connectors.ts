/** Finds the locations of Apollo's supergraph that have connectors. Each directive of theirs is a `@join__directive`. */
import type { GraphQLSchema } from "graphql";
import { isRecord } from "../../base/records.ts";
import { CONNECT_SPECIFICATION } from "../connectors/connector.ts";
import { loadConnectors } from "../connectors/lazy.ts";
import type { Location } from "../model.ts";
import { valuesOf } from "../syntax.ts";
import type { Joined } from "./joins.ts";
import { readLink, type SchemaLink } from "./links.ts";

/** `links` are the supergraph's, which stand for those of a location that states none. */
export function withAnyConnectors(
  location: Location,
  schema: GraphQLSchema,
  joined: Joined,
  links: readonly SchemaLink[],
): Location {
  const applied = joined.applied.flatMap(({ coordinate, join }) => {
    const { graphs, args = {} } = valuesOf(join.node);
    if (![graphs].flat().some((graph) => joined.graphs.get(String(graph))?.name === location.name)) return [];
    const [type, field] = coordinate.split(".");
    return { name: join.required("name"), values: args, type, field, node: join.node };
  });
  if (applied.length === 0) return location;
  const own = applied.flatMap(
    ({ name, node, values }) => (name === "link" && isRecord(values) && readLink(node, values)) || [],
  );
  const link = [...own, ...links].find(({ identity }) => identity === CONNECT_SPECIFICATION);
  return link ? loadConnectors().withConnectors(location, schema, link, applied) : location;
}
