import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { listDepth } from "../../../source/type-nodes.ts";
import { findsMany } from "../signatures.ts";

/** A lookup finds one entity. Composite Schemas, "Lookup Returns List". Grafbase's may find a list of them. */
export function* lookupReturnsList(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("lookup")) {
    if (listDepth(field.node.type) <= (findsMany(field) ? 1 : 0)) continue;
    yield {
      code: "LOOKUP_RETURNS_LIST",
      message: `${field.coordinate} is a lookup, which finds one entity, but returns ${field.type}. Remove the list, or remove @lookup.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "lookup"))],
    };
  }
}
