import { getNullableType, isAbstractType, isListType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";

/** A key selects no list, interface or union. Composite Schemas, "Key Fields Select Invalid Type". */
export function* keyFieldsSelectInvalidType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { field } of use.selected) {
      const type = getNullableType(field.type);
      if (!isListType(type) && !isAbstractType(type)) continue;
      const what = `${isListType(type) ? "list" : "abstract"} type ${field.type}`;
      const reason = `selects ${field.coordinate}, of the ${what}. Make the key of scalars, enums and objects.`;
      yield fieldSetDiagnostic("KEY_FIELDS_SELECT_INVALID_TYPE", use, reason);
    }
  }
}
