import { getNamedType, isAbstractType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";

/** Federation's key selects no field with arguments, and no interface or union. It may select a list. */
export function* keyFieldsPlain(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { node, field } of use.selected) {
      if (field.arguments.size > 0 || node.arguments?.length) {
        const reason = `selects ${field.coordinate} with arguments. Make the key of fields that have none.`;
        yield fieldSetDiagnostic("KEY_FIELDS_HAS_ARGS", use, reason);
      }
      if (isAbstractType(getNamedType(field.type))) {
        const reason = `selects ${field.coordinate}, of the abstract type ${field.type}. Make the key of scalars, enums and objects.`;
        yield fieldSetDiagnostic("KEY_FIELDS_SELECT_INVALID_TYPE", use, reason);
      }
    }
  }
}
