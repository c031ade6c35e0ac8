import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { mapDiagnostic, mapUses } from "../selection-map/uses.ts";

/** The `field` of `@is` parses as a FieldSelectionMap. Composite Schemas, "Is Invalid Syntax". */
export function* isInvalidSyntax(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of mapUses(source, "is")) {
    if (!use.syntaxError) continue;
    const message = `The @is of ${use.argument.coordinate} does not parse. ${use.syntaxError.message}`;
    yield mapDiagnostic("IS_INVALID_SYNTAX", use, message, use.syntaxError.at);
  }
}
