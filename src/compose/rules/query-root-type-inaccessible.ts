import type { DiagnosticInit } from "../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** Clients can see the query root. Composite Schemas, "Query Root Type Inaccessible". */
export function* queryRootTypeInaccessible(source: SourceSchema): Iterable<DiagnosticInit> {
  const root = source.typesWith("inaccessible").find(({ type }) => type === source.schema.getQueryType());
  if (!root) return;
  yield {
    code: "QUERY_ROOT_TYPE_INACCESSIBLE",
    message: `${root.name} is the query root, and @inaccessible would hide every location's queries. Mark its fields instead.`,
    coordinate: root.coordinate,
    sites: [siteOf(root, directiveOf(root, "inaccessible"))],
  };
}
