import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** `@is` stands on a lookup's argument. Composite Schemas, "Is Invalid Usage". */
export function* isInvalidUsage(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const element of source.elementsWith("is")) {
    if (element.is !== "argument" || directiveOf(element.parent, "lookup")) continue;
    yield {
      code: "IS_INVALID_USAGE",
      message: `${element.coordinate} has @is, but ${element.parent.coordinate} is no lookup. Add @lookup, or remove @is.`,
      coordinate: element.coordinate,
      sites: [siteOf(element, directiveOf(element, "is"))],
    };
  }
}
