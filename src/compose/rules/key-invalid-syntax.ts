import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** The `fields` of `@key` parses as a selection. Composite Schemas, "Key Invalid Syntax". */
export function* keyInvalidSyntax(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    if (use.syntaxError === undefined) continue;
    const reason = `does not parse. ${use.syntaxError} Write a selection, such as "id owner { id }".`;
    yield fieldSetDiagnostic("KEY_INVALID_SYNTAX", use, reason);
  }
}
