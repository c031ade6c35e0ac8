import type { Fault } from "../diagnostic.ts";
import { ownershipOf } from "../dialects/federation/ownership.ts";
import {
  fieldSetFault,
  fieldSetUses,
  isWrittenExternal,
  type SelectedField,
  withImplementations,
} from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** A leaf that Federation 2's `@requires` or `@provides` selects is external, or lies below an external field. */
export function* fieldsMissingExternal(source: Source): Iterable<Fault> {
  const { external } = ownershipOf(source);
  const isExternal = ({ field, above }: SelectedField): boolean =>
    withImplementations(field).some((one) => external.has(one)) || (above !== undefined && isExternal(above));
  for (const name of ["requires", "provides"] as const) {
    for (const use of fieldSetUses(source, name)) {
      for (const selected of use.selected) {
        if (selected.node.selectionSet || isExternal(selected)) continue;
        const wayOut = isWrittenExternal(selected.field)
          ? `as it does every key of an extension. Take it out of @${name}.`
          : `so there is nothing to fetch. Mark that field @external, or take it out of @${name}.`;
        const problem = `selects ${selected.field.coordinate}, which this location resolves itself, ${wayOut}`;
        yield fieldSetFault(`${name.toUpperCase()}_FIELDS_MISSING_EXTERNAL`, use, problem);
      }
    }
  }
}
