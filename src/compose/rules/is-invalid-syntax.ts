import type { Fault } from "../diagnostic.ts";
import { mapFault, mapUses } from "../selection-map/uses.ts";
import type { Source } from "../source.ts";

/** The `field` of `@is` parses as a FieldSelectionMap. Composite Schemas, "Is Invalid Syntax". */
export function* isInvalidSyntax(source: Source): Iterable<Fault> {
  for (const use of mapUses(source, "is")) {
    if (!use.syntaxFault) continue;
    const message = `The @is of ${use.argument.coordinate} does not parse. ${use.syntaxFault.message}`;
    yield mapFault("IS_INVALID_SYNTAX", use, message, use.syntaxFault.at);
  }
}
