import { listed } from "../../../diagnostic.ts";
import type { SourceRule } from "../../../dialect.ts";
import { type FieldSetDirective, fieldSetUses, fieldsSelectedBy } from "../../../source/field-set-uses.ts";
import { directiveOf, siteOf } from "../../../source/source-schema.ts";

/** One of these directives selects each external field. Composite Schemas, "External Unused". */
export function externalUnused(users: readonly FieldSetDirective[]): SourceRule {
  return function* (source) {
    const externals = source.fieldsWith("external");
    if (externals.length === 0) return;
    const used = fieldsSelectedBy(users.flatMap((name) => fieldSetUses(source, name)));
    for (const field of externals) {
      if (used.has(field) || field.parent.kind === "interface") continue;
      const names = listed(
        users.map((name) => `@${name}`),
        "or",
      );
      yield {
        code: "EXTERNAL_UNUSED",
        message: `${field.coordinate} is @external, but no ${names} of this location selects it. Remove the field, or select it.`,
        coordinate: field.coordinate,
        sites: [siteOf(field, directiveOf(field, "external"))],
      };
    }
  };
}
