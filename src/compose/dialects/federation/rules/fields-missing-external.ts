import type { DiagnosticInit } from "../../../diagnostic.ts";
import {
  type FieldSetField,
  fieldSetDiagnostic,
  fieldSetUses,
  isWrittenExternal,
  withImplementations,
} from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { ownershipOf } from "../ownership.ts";

/** A leaf that Federation 2's `@requires` or `@provides` selects is external, or lies below an external field. */
export function* fieldsMissingExternal(source: SourceSchema): Iterable<DiagnosticInit> {
  const { external } = ownershipOf(source);
  const isExternal = ({ field, above }: FieldSetField): boolean =>
    withImplementations(field).some((one) => external.has(one)) || (above !== undefined && isExternal(above));
  for (const name of ["requires", "provides"] as const) {
    for (const use of fieldSetUses(source, name)) {
      for (const selected of use.selected) {
        if (selected.node.selectionSet || isExternal(selected)) continue;
        const wayOut = isWrittenExternal(selected.field)
          ? `as it does every key of an extension. Take it out of @${name}.`
          : `so there is nothing to fetch. Mark that field @external, or take it out of @${name}.`;
        const reason = `selects ${selected.field.coordinate}, which this location resolves itself, ${wayOut}`;
        yield fieldSetDiagnostic(`${name.toUpperCase()}_FIELDS_MISSING_EXTERNAL`, use, reason);
      }
    }
  }
}
