import { isCompositeType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { directiveOf, siteOf } from "../../../source/source-schema.ts";
import { mapErrors } from "../selection-map/check.ts";
import { mapDiagnostic, mapUses } from "../selection-map/uses.ts";

const code = "REQUIRE_INVALID_FIELDS";

/** `@require` maps to fields that other locations have. Composite Schemas, "Require Invalid Fields". */
export function* requireInvalidFields({ schema, types }: Merged, { own }: DialectScope): Iterable<DiagnosticInit> {
  for (const source of own.sources) {
    for (const element of source.elementsWith("require")) {
      if (element.is !== "argument" || element.parent.is === "field") continue;
      const message = `${element.coordinate} is a directive's argument, so there is no object to require fields of. Remove @require.`;
      yield {
        code,
        message,
        coordinate: element.coordinate,
        sites: [siteOf(element, directiveOf(element, "require"))],
      };
    }
    const whyForbidden = (type: string, field: string): string | undefined => {
      const parts = types.get(type)?.fields.get(field)?.parts ?? [];
      if (parts.some((part) => part.source !== source)) return undefined;
      return `Only ${source.name} itself has ${type}.${field}. Require fields of other locations, and read this one in the resolver.`;
    };
    for (const use of mapUses(source, "require")) {
      const type = schema.getType(use.field.parent.name);
      if (!use.map || !isCompositeType(type)) continue;
      for (const { message, at } of mapErrors(use.map, { type }, use.argument.type, { source, schema, whyForbidden })) {
        yield mapDiagnostic(code, use, `The @require of ${use.argument.coordinate} does not fit. ${message}`, at);
      }
    }
  }
}
