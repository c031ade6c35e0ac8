import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { linksBefore } from "../links.ts";

/** No field of an interface has `@requires` or `@provides`, and an interface has `@key` only from Federation 2.3 on. */
export function* unsupportedOnInterface(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const name of ["requires", "provides"] as const) {
    for (const use of fieldSetUses(source, name)) {
      if (use.element.is !== "field" || use.element.parent.kind !== "interface") continue;
      const reason = "is on an interface, which resolves nothing. Move it to the objects that implement the field.";
      yield fieldSetDiagnostic(`${name.toUpperCase()}_UNSUPPORTED_ON_INTERFACE`, use, reason);
    }
  }
  for (const use of linksBefore(source, 3) ? fieldSetUses(source, "key") : []) {
    if (use.element.is !== "type" || use.element.kind !== "interface") continue;
    const reason = "is on an interface, which came with Federation 2.3. Link that version or a later one.";
    yield fieldSetDiagnostic("KEY_UNSUPPORTED_ON_INTERFACE", use, reason);
  }
}
