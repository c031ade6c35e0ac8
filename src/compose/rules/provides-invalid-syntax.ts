import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** The `fields` of `@provides` parses as a selection. Composite Schemas, "Provides Invalid Syntax". */
export function* providesInvalidSyntax(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "provides")) {
    if (use.syntaxError === undefined) continue;
    const problem = `does not parse. ${use.syntaxError} Write a selection, such as "id owner { id }".`;
    yield fieldSetFault("PROVIDES_INVALID_SYNTAX", use, problem);
  }
}
