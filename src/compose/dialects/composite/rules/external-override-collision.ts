import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** An external field overrides nothing. Composite Schemas, "External Override Collision". */
export function* externalOverrideCollision(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("override")) {
    if (!directiveOf(field, "external")) continue;
    yield {
      code: "EXTERNAL_OVERRIDE_COLLISION",
      message: `${field.coordinate} is @external, so it is not resolved here and cannot have @override. Remove one of the two.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override"))],
    };
  }
}
