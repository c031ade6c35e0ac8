import { type Fault, listed } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** `@key` applies no directive to what it selects. Composite Schemas, "Key Directive in Fields Argument". */
export function* keyDirectiveInFieldsArgument(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    if (use.applied.length === 0) continue;
    const problem = `applies ${listed(use.applied.map((name) => `@${name}`))} within its fields. Select plain fields.`;
    yield fieldSetFault("KEY_DIRECTIVE_IN_FIELDS_ARGUMENT", use, problem);
  }
}
