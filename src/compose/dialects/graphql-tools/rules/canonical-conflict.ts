import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { type AnyElement, sitesOf } from "../../../source/source-schema.ts";
import { isCanonical } from "../canonical.ts";

/** At most one location has the canonical definition of a type or field. */
export function* canonicalConflict({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.types.values()) {
    for (const { coordinate, parts } of [type, ...type.fields.values(), ...type.inputFields.values()]) {
      const rivals: readonly AnyElement[] = [...parts].filter(isCanonical);
      if (rivals.length < 2) continue;
      const message = `${coordinate} is @canonical in ${locationsOf(rivals)}. Keep the directive in one of them.`;
      yield { code: "CANONICAL_CONFLICT", message, coordinate, sites: sitesOf(rivals) };
    }
  }
}
