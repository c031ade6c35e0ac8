import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** A lookup takes a key. Composite Schemas, "Lookup Must Have Arguments". */
export function* lookupMustHaveArguments(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("lookup")) {
    if (field.arguments.size > 0) continue;
    yield {
      code: "LOOKUP_MUST_HAVE_ARGUMENTS",
      message: `${field.coordinate} is a lookup, but has no argument to take a key. Add one, or remove @lookup.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "lookup"))],
    };
  }
}
