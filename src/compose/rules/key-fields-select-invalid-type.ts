import { getNullableType, isAbstractType, isListType } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** A key selects no list, interface or union. Composite Schemas, "Key Fields Select Invalid Type". */
export function* keyFieldsSelectInvalidType(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { field } of use.selected) {
      const type = getNullableType(field.type);
      if (!isListType(type) && !isAbstractType(type)) continue;
      const what = `${isListType(type) ? "list" : "abstract"} type ${field.type}`;
      const problem = `selects ${field.coordinate}, of the ${what}. Make the key of scalars, enums and objects.`;
      yield fieldSetFault("KEY_FIELDS_SELECT_INVALID_TYPE", use, problem);
    }
  }
}
