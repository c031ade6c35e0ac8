import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** The `fields` of `@key` parses as a selection. Composite Schemas, "Key Invalid Syntax". */
export function* keyInvalidSyntax(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    if (use.syntaxError === undefined) continue;
    const problem = `does not parse. ${use.syntaxError} Write a selection, such as "id owner { id }".`;
    yield fieldSetFault("KEY_INVALID_SYNTAX", use, problem);
  }
}
