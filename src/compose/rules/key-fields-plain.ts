import { getNamedType, isAbstractType } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** Federation's key selects no field with arguments, and no interface or union. It may select a list. */
export function* keyFieldsPlain(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { node, field } of use.selected) {
      if (field.arguments.size > 0 || node.arguments?.length) {
        const problem = `selects ${field.coordinate} with arguments. Make the key of fields that have none.`;
        yield fieldSetFault("KEY_FIELDS_HAS_ARGS", use, problem);
      }
      if (isAbstractType(getNamedType(field.type))) {
        const problem = `selects ${field.coordinate}, of the abstract type ${field.type}. Make the key of scalars, enums and objects.`;
        yield fieldSetFault("KEY_FIELDS_SELECT_INVALID_TYPE", use, problem);
      }
    }
  }
}
