import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { isVersion1 } from "../links.ts";
import { ownershipOf } from "../ownership.ts";

const CODES = {
  provides: "EXTERNAL_PROVIDES_COLLISION",
  override: "EXTERNAL_OVERRIDE_COLLISION",
  inaccessible: "MERGED_DIRECTIVE_APPLICATION_ON_EXTERNAL",
  deprecated: "MERGED_DIRECTIVE_APPLICATION_ON_EXTERNAL",
  tag: "MERGED_DIRECTIVE_APPLICATION_ON_EXTERNAL",
};

/** Federation's external field is only a copy, so it has no directive that speaks for the field itself. */
export function* externalCollision(source: SourceSchema): Iterable<DiagnosticInit> {
  const { external, unused } = ownershipOf(source);
  for (const field of external) {
    for (const [name, code] of Object.entries(CODES)) {
      const use = directiveOf(field, name);
      // Federation 1 let a copy repeat its base's tags, and dropped a copy that it had no use for.
      if (!use || (isVersion1(source) && (name === "tag" || unused.includes(field)))) continue;
      yield {
        code,
        message: `${field.coordinate} is @external, so it cannot have @${name}. Move that to a location that resolves the field.`,
        coordinate: field.coordinate,
        sites: [siteOf(field, use)],
      };
    }
  }
}
