import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** `@key` selects fields that its location has, down to leaves. Composite Schemas, "Key Invalid Fields". */
export function* keyInvalidFields(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    for (const reason of use.invalidSelections) yield fieldSetDiagnostic("KEY_INVALID_FIELDS", use, reason);
  }
}
