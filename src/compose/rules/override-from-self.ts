import type { DiagnosticInit } from "../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf, stringArgument } from "../source/source-schema.ts";

/** A location takes no field over from itself. Composite Schemas, "Override from Self". */
export function* overrideFromSelf(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("override")) {
    if (stringArgument(directiveOf(field, "override"), "from") !== source.name) continue;
    yield {
      code: "OVERRIDE_FROM_SELF",
      message: `${field.coordinate} overrides its own location, ${source.name}. Name the location that had the field before, or remove @override.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override"))],
    };
  }
}
