import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** An external field requires nothing. Composite Schemas, "External Require Collision". */
export function* externalRequireCollision(source: SourceSchema): Iterable<DiagnosticInit> {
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
