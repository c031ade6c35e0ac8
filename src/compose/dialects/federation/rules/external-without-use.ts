import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { ownershipOf } from "../ownership.ts";

/** In Federation 2, an external field serves a key, a requirement, a provision or an interface. */
export function* externalWithoutUse(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of ownershipOf(source).unused) {
    yield {
      code: "EXTERNAL_UNUSED",
      message: `${field.coordinate} is @external, but no @key, @requires, @provides or interface of this location needs it. Remove the field, or remove @external.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "external"))],
    };
  }
}
