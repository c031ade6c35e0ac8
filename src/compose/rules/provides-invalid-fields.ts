import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** `@provides` selects fields that its location has, down to leaves. Composite Schemas, "Provides Invalid Fields". */
export function* providesInvalidFields(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const reason of use.invalidSelections) yield fieldSetDiagnostic("PROVIDES_INVALID_FIELDS", use, reason);
  }
}
