import type { Fault } from "../diagnostic.ts";
import { mapFault, mapUses } from "../selection-map/uses.ts";
import type { Source } from "../source.ts";

/** The `field` of `@require` parses as a FieldSelectionMap. Composite Schemas, "Require Invalid Syntax". */
export function* requireInvalidSyntax(source: Source): Iterable<Fault> {
  for (const use of mapUses(source, "require")) {
    if (!use.syntaxFault) continue;
    const message = `The @require of ${use.argument.coordinate} does not parse. ${use.syntaxFault.message}`;
    yield mapFault("REQUIRE_INVALID_SYNTAX", use, message, use.syntaxFault.at);
  }
}
