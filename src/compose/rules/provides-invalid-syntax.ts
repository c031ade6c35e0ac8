import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** The `fields` of `@provides` parses as a selection. Composite Schemas, "Provides Invalid Syntax". */
export function* providesInvalidSyntax(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "provides")) {
    if (use.syntaxError === undefined) continue;
    const reason = `does not parse. ${use.syntaxError} Write a selection, such as "id owner { id }".`;
    yield fieldSetDiagnostic("PROVIDES_INVALID_SYNTAX", use, reason);
  }
}
