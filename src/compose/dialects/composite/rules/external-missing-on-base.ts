import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** Some location, of any dialect, resolves an external field. Composite Schemas, "External Missing on Base". */
export function* externalMissingOnBase({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { name, coordinate, parts } of own.fields) {
    if (!parts.every((part) => part.external)) continue;
    const everywhere = all.types.get(parts[0].parent.name)?.fields.get(name)?.parts ?? [];
    if (everywhere.some((part) => !part.external)) continue;
    yield {
      code: "EXTERNAL_MISSING_ON_BASE",
      message: `${coordinate} is @external wherever it is defined, so nothing resolves it. Define it without @external in the location that owns it.`,
      coordinate,
      sites: sitesOf(parts),
    };
  }
}
