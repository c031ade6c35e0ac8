import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { mapDiagnostic, mapUses } from "../selection-map/uses.ts";

/** The `field` of `@require` parses as a FieldSelectionMap. Composite Schemas, "Require Invalid Syntax". */
export function* requireInvalidSyntax(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of mapUses(source, "require")) {
    if (!use.syntaxError) continue;
    const message = `The @require of ${use.argument.coordinate} does not parse. ${use.syntaxError.message}`;
    yield mapDiagnostic("REQUIRE_INVALID_SYNTAX", use, message, use.syntaxError.at);
  }
}
