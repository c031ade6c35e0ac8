import { isNonNullType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** A lookup should be able to find nothing. Composite Schemas, "Lookup Returns Non-Nullable Type". */
export function* lookupReturnsNonNullableType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("lookup")) {
    if (!isNonNullType(field.type)) continue;
    yield {
      code: "LOOKUP_RETURNS_NON_NULLABLE_TYPE",
      severity: "warning",
      message: `${field.coordinate} is a lookup and cannot return null, so one unknown key fails all that are sent with it. Make its type ${field.type.ofType}.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "lookup"))],
    };
  }
}
