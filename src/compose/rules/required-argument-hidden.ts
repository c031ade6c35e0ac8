import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { type GroupWithArguments, isHidden } from "../source/groups.ts";
import { type DirectiveElement, type FieldElement, sitesOf } from "../source/source-schema.ts";
import { isNonNull } from "../source/type-nodes.ts";

/** Clients can give each argument that a location needs. It extends Composite Schemas, "Field With Missing Required Arguments". */
export function* requiredArgumentHidden({ own }: DialectScope): Iterable<DiagnosticInit> {
  const owners: GroupWithArguments<FieldElement | DirectiveElement>[] = [...own.fields, ...own.directives.values()];
  for (const owner of owners) {
    for (const { coordinate, parts } of owner.arguments.values()) {
      const hiding = parts.filter((part) => part.inaccessible);
      if (hiding.length === 0 || isHidden(owner.parts[0], own)) continue;
      const needing = parts.filter(({ node }) => isNonNull(node.type) && !node.defaultValue);
      if (needing.length === 0) continue;
      const [needs, hides] = [needing, hiding].map(locationsOf);
      yield {
        code: "FIELD_WITH_MISSING_REQUIRED_ARGUMENT",
        message: `${coordinate} is required in ${needs}, but clients cannot give it, since it is @inaccessible in ${hides}. Give it a default, make it nullable, or show it.`,
        coordinate,
        sites: sitesOf([...new Set([...needing, ...hiding])]),
      };
    }
  }
}
