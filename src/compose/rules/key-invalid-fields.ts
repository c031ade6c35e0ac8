import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** `@key` selects fields that its location has, down to leaves. Composite Schemas, "Key Invalid Fields". */
export function* keyInvalidFields(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    for (const misfit of use.misfits) yield fieldSetFault("KEY_INVALID_FIELDS", use, misfit);
  }
}
