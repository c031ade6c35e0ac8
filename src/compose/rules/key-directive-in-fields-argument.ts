import { type DiagnosticInit, listed } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** `@key` applies no directive to what it selects. Composite Schemas, "Key Directive in Fields Argument". */
export function* keyDirectiveInFieldsArgument(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    if (use.applied.length === 0) continue;
    const reason = `applies ${listed(use.applied.map((name) => `@${name}`))} within its fields. Select plain fields.`;
    yield fieldSetDiagnostic("KEY_DIRECTIVE_IN_FIELDS_ARGUMENT", use, reason);
  }
}
