import { getNamedType } from "graphql";
import { listed } from "../diagnostic.ts";
import type { SourceRule } from "../dialect.ts";
import { directiveOf, siteOf, type TypeKind } from "../source/source-schema.ts";

/** `@provides` stands on a field whose type is of these kinds. Composite Schemas, "Provides on Non-Composite Field". */
export function providesOnNonCompositeField(kinds: readonly TypeKind[]): SourceRule {
  return function* (source) {
    for (const field of source.fieldsWith("provides")) {
      if (kinds.includes(source.types.get(getNamedType(field.type).name)?.kind ?? "scalar")) continue;
      yield {
        code: "PROVIDES_ON_NON_COMPOSITE_FIELD",
        message: `${field.coordinate} has @provides, but its type ${field.type} is no ${listed(kinds, "or")}. Remove @provides.`,
        coordinate: field.coordinate,
        sites: [siteOf(field, directiveOf(field, "provides"))],
      };
    }
  };
}
