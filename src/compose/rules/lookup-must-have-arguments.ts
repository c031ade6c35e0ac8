import type { Fault } from "../diagnostic.ts";
import { directiveOf, type Source, siteOf } from "../source.ts";

/** A lookup takes a key. Composite Schemas, "Lookup Must Have Arguments". */
export function* lookupMustHaveArguments(source: Source): Iterable<Fault> {
  for (const field of source.fieldsWith("lookup")) {
    if (field.arguments.size > 0) continue;
    yield {
      code: "LOOKUP_MUST_HAVE_ARGUMENTS",
      message: `${field.coordinate} is a lookup, but has no argument to take a key. Add one, or remove @lookup.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "lookup"))],
    };
  }
}
