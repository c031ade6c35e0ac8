import type { DiagnosticInit } from "../../../diagnostic.ts";
import {
  type FieldSetField,
  fieldSetDiagnostic,
  fieldSetUses,
  isWrittenExternal,
  withImplementations,
} from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";

/**
 * A provided leaf is external, or lies below an external field. An interface's field is external if one that
 * implements it is. Composite Schemas, "Provides Fields Missing External".
 */
export function* providesFieldsMissingExternal(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const selected of use.selected) {
      if (selected.node.selectionSet || isExternal(selected)) continue;
      const reason = `selects ${selected.field.coordinate}, which this location resolves on every path. Mark that field @external, or take it out of @provides.`;
      yield fieldSetDiagnostic("PROVIDES_FIELDS_MISSING_EXTERNAL", use, reason);
    }
  }
}

function isExternal({ field, above }: FieldSetField): boolean {
  return withImplementations(field).some(isWrittenExternal) || (above !== undefined && isExternal(above));
}
