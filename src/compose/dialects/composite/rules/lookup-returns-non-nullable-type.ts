import { getNullableType, isListType, isNonNullType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { findsMany } from "../signatures.ts";

/** A lookup should be able to find nothing. Composite Schemas, "Lookup Returns Non-Nullable Type". */
export function* lookupReturnsNonNullableType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("lookup")) {
    const returned = getNullableType(field.type);
    const entity = findsMany(field) && isListType(returned) ? returned.ofType : field.type;
    if (!isNonNullType(entity)) continue;
    const wayOut = entity === field.type ? `Make its type ${returned}` : `Make its items ${entity.ofType}`;
    yield {
      code: "LOOKUP_RETURNS_NON_NULLABLE_TYPE",
      severity: "warning",
      message: `${field.coordinate} is a lookup and cannot return null, so one unknown key fails all that are sent with it. ${wayOut}.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "lookup"))],
    };
  }
}
