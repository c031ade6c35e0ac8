import type { Fault } from "../diagnostic.ts";
import { directiveOf, type Source, siteOf } from "../source.ts";

/** Clients can see the query root. Composite Schemas, "Query Root Type Inaccessible". */
export function* queryRootTypeInaccessible(source: Source): Iterable<Fault> {
  const root = source.typesWith("inaccessible").find(({ type }) => type === source.schema.getQueryType());
  if (!root) return;
  yield {
    code: "QUERY_ROOT_TYPE_INACCESSIBLE",
    message: `${root.name} is the query root, and @inaccessible would hide every location's queries. Mark its fields instead.`,
    coordinate: root.coordinate,
    sites: [siteOf(root, directiveOf(root, "inaccessible"))],
  };
}
