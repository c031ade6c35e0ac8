import type { DiagnosticInit } from "../diagnostic.ts";
import { accessible, type Merged } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";

/** Clients can select at least one field of the query root. */
export function* noQueries({ types, roots }: Merged): Iterable<DiagnosticInit> {
  const query = types.get(roots.query);
  if (query && !query.inaccessible && accessible(query.fields).length > 0) return;
  yield {
    code: "NO_QUERIES",
    message: `No location gives ${roots.query} a field that clients can see. Add one to any location.`,
    coordinate: roots.query,
    sites: sitesOf(query?.parts ?? []),
  };
}
