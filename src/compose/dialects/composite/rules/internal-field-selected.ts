import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../../../source/field-set-uses.ts";
import { directiveOf, type SourceSchema } from "../../../source/source-schema.ts";

const CODES = [
  ["key", "KEY_INVALID_FIELDS"],
  ["provides", "PROVIDES_INVALID_FIELDS"],
] as const;

/** No key or provision selects an internal field. Composite Schemas, "@internal" in section 2. */
export function* internalFieldSelected(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const [directive, code] of CODES) {
    for (const use of fieldSetUses(source, directive)) {
      if (directiveOf(use.element, "internal")) continue;
      for (const { field } of use.selected) {
        if (!directiveOf(field, "internal") && !directiveOf(field.parent, "internal")) continue;
        const reason = `selects ${field.coordinate}, which is @internal and so means nothing to other locations. To hide it from clients, use @inaccessible.`;
        yield fieldSetDiagnostic(code, use, reason);
      }
    }
  }
}
