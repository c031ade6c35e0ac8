import type { Fault } from "../diagnostic.ts";
import { directiveOf, type Source, siteOf, stringArgument } from "../source.ts";

/** A location takes no field over from itself. Composite Schemas, "Override from Self". */
export function* overrideFromSelf(source: Source): Iterable<Fault> {
  for (const field of source.fieldsWith("override")) {
    if (stringArgument(directiveOf(field, "override"), "from") !== source.name) continue;
    yield {
      code: "OVERRIDE_FROM_SELF",
      message: `${field.coordinate} overrides its own location, ${source.name}. Name the location that had the field before, or remove @override.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override"))],
    };
  }
}
