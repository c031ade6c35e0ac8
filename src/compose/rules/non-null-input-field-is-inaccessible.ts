import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import type { Merged } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";
import { isNonNull } from "../source/type-nodes.ts";

/** Clients can give each input field that a location needs. Composite Schemas, "Non-Null Input Fields cannot be inaccessible". */
export function* nonNullInputFieldIsInaccessible(merged: Merged, { own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.types.values()) {
    if (merged.types.get(type.name)?.inaccessible) continue;
    for (const { coordinate, parts } of type.inputFields.values()) {
      const hiding = parts.filter((part) => part.inaccessible);
      const needing = parts.filter(
        ({ node, source }) => isNonNull(node.type) && (!node.defaultValue || source.dialect.showsNonNullInputFields),
      );
      if (hiding.length === 0 || needing.length === 0) continue;
      const [needs, hides] = [needing, hiding].map(locationsOf);
      yield {
        code: "NON_NULL_INPUT_FIELD_IS_INACCESSIBLE",
        message: `${coordinate} is non-null in ${needs}, but clients cannot give it, since it is @inaccessible in ${hides}. Make it nullable, or show it.`,
        coordinate,
        sites: sitesOf([...new Set([...needing, ...hiding])]),
      };
    }
  }
}
