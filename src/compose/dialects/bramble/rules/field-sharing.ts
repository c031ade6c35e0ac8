import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { ownNameOf } from "../../../source/renamed.ts";
import { directiveOf, type FieldElement, sitesOf } from "../../../source/source-schema.ts";
import { isBoundary, keyOf } from "../boundaries.ts";
import { returnsNamespace } from "../namespaces.ts";
import { isValueType } from "../sharing.ts";

/** A field of a root, namespace or boundary type has one owner, unless all that have it agree to share it. */
export function* fieldSharing({ own }: DialectScope): Iterable<DiagnosticInit> {
  const isOwned = (field: FieldElement): boolean => {
    const { parent, source } = field;
    if (parent.kind !== "object" || isValueType(parent) || returnsNamespace(field)) return false;
    return !(isBoundary(parent) && ownNameOf(field) === keyOf(source));
  };
  for (const { coordinate, parts } of own.fields) {
    const owners = parts.length > 1 ? parts.filter(isOwned) : [];
    const unmarked = owners.filter(
      (field) => !directiveOf(field, "shareable") && !directiveOf(field.parent, "shareable"),
    );
    if (owners.length < 2 || unmarked.length === 0) continue;
    yield {
      code: "INVALID_FIELD_SHARING",
      message: `${coordinate} is in ${locationsOf(owners)}, but only one may own it. Remove it from the others, or mark it @shareable in ${locationsOf(unmarked)}.`,
      coordinate,
      sites: sitesOf(owners),
    };
  }
}
