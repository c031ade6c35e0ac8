import type { DiagnosticInit } from "../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** No field of an interface overrides. Composite Schemas, "Override on Interface". */
export function* overrideOnInterface(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const field of source.fieldsWith("override")) {
    if (field.parent.kind !== "interface") continue;
    yield {
      code: "OVERRIDE_ON_INTERFACE",
      message: `${field.coordinate} is a field of an interface, which resolves nothing. Move @override to the objects that implement it.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override"))],
    };
  }
}
