import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** `@provides` selects fields that its location has, down to leaves. Composite Schemas, "Provides Invalid Fields". */
export function* providesInvalidFields(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const misfit of use.misfits) yield fieldSetFault("PROVIDES_INVALID_FIELDS", use, misfit);
  }
}
