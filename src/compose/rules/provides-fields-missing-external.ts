import type { Fault } from "../diagnostic.ts";
import {
  fieldSetFault,
  fieldSetUses,
  isWrittenExternal,
  type SelectedField,
  withImplementations,
} from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/**
 * A provided leaf is external, or lies below an external field. An interface's field is external if one that
 * implements it is. Composite Schemas, "Provides Fields Missing External".
 */
export function* providesFieldsMissingExternal(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const selected of use.selected) {
      if (selected.node.selectionSet || isExternal(selected)) continue;
      const problem = `selects ${selected.field.coordinate}, which this location resolves on every path. Mark that field @external, or take it out of @provides.`;
      yield fieldSetFault("PROVIDES_FIELDS_MISSING_EXTERNAL", use, problem);
    }
  }
}

function isExternal({ field, above }: SelectedField): boolean {
  return withImplementations(field).some(isWrittenExternal) || (above !== undefined && isExternal(above));
}
