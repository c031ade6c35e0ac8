import type { DiagnosticInit } from "../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** No field of an interface is external. Composite Schemas, "External on Interface". */
export function* externalOnInterface(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("external")) {
    if (field.parent.kind !== "interface") continue;
    yield {
      code: "EXTERNAL_ON_INTERFACE",
      message: `${field.coordinate} is a field of an interface, which resolves nothing. Move @external to the objects that implement it.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "external"))],
    };
  }
}
