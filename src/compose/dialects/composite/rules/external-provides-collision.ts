import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** An external field provides nothing. Composite Schemas, "External Provides Collision". */
export function* externalProvidesCollision(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("provides")) {
    if (!directiveOf(field, "external")) continue;
    yield {
      code: "EXTERNAL_PROVIDES_COLLISION",
      message: `${field.coordinate} is @external, so it is not resolved here and cannot have @provides. Remove one of the two.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "provides"))],
    };
  }
}
