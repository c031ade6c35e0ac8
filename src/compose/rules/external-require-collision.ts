import type { Fault } from "../diagnostic.ts";
import { directiveOf, type Source, siteOf } from "../source.ts";

/** An external field requires nothing. Composite Schemas, "External Require Collision". */
export function* externalRequireCollision(source: Source): Iterable<Fault> {
  for (const field of source.fieldsWith("external")) {
    const requiring = [...field.arguments.values()].filter((argument) => directiveOf(argument, "require"));
    if (requiring.length === 0) continue;
    yield {
      code: "EXTERNAL_REQUIRE_COLLISION",
      message: `${field.coordinate} is @external, so it is not resolved here and cannot have @require. Remove one of the two.`,
      coordinate: field.coordinate,
      sites: requiring.map((argument) => siteOf(argument, directiveOf(argument, "require"))),
    };
  }
}
