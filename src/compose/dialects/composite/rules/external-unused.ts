import type { DiagnosticInit } from "../../../diagnostic.ts";
import { fieldSetUses, fieldsSelectedBy } from "../../../source/field-set-uses.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { isKeyField } from "../key-fields.ts";

/** A key or a provision selects each external field. Composite Schemas, "External Unused". */
export function* externalUnused(source: SourceSchema): Iterable<DiagnosticInit> {
  const provided = fieldsSelectedBy(fieldSetUses(source, "provides"));
  for (const field of source.fieldsWith("external")) {
    if (provided.has(field) || isKeyField(field) || field.parent.kind === "interface") continue;
    yield {
      code: "EXTERNAL_UNUSED",
      message: `${field.coordinate} is @external, but no @key, lookup or @provides of this location selects it. Remove the field, or select it.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "external"))],
    };
  }
}
