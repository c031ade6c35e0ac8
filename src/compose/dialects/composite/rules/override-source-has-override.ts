import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { directiveOf, siteOf } from "../../../source/source-schema.ts";

/** At most one location overrides a field. Composite Schemas, "Override Source Has Override". */
export function* overrideSourceHasOverride({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { coordinate, parts } of own.fields) {
    if (parts.length < 2) continue;
    const overriding = parts.filter((part) => directiveOf(part, "override"));
    if (overriding.length < 2) continue;
    yield {
      code: "OVERRIDE_SOURCE_HAS_OVERRIDE",
      message: `${coordinate} has @override in ${locationsOf(overriding)}, so it has no one owner. Keep @override only where the field is to live.`,
      coordinate,
      sites: overriding.map((part) => siteOf(part, directiveOf(part, "override"))),
    };
  }
}
