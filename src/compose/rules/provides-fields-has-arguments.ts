import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** A provided field takes no arguments. Composite Schemas, "Provides Fields Has Arguments". */
export function* providesFieldsHasArguments(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const { node, field } of use.selected) {
      if (field.arguments.size === 0 && !node.arguments?.length) continue;
      const reason = `selects ${field.coordinate} with arguments, which only a client can choose. Provide only fields that have none.`;
      yield fieldSetDiagnostic("PROVIDES_FIELDS_HAS_ARGUMENTS", use, reason);
    }
  }
}
