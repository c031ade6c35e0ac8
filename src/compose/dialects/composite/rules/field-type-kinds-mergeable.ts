import { byLocation, type DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { KIND_NAMES } from "../../../read/kinds.ts";
import { type ElementGroup, isHidden } from "../../../source/groups.ts";
import { type FieldElement, type InputElement, sitesOf } from "../../../source/source-schema.ts";
import { namedType } from "../../../source/type-nodes.ts";

/**
 * Types of one name and different kinds do not merge, which the common rule leaves to TYPE_KIND_MISMATCH.
 * Composite Schemas, "Output Field Types Mergeable", "Field Argument Types Mergeable" and "Input Field Types mergeable".
 */
export function* fieldTypeKindsMergeable({ own }: DialectScope): Iterable<DiagnosticInit> {
  const types = [...own.types.values()];
  if (types.every(({ parts }) => parts.every(({ kind }) => kind === parts[0].kind))) return;
  for (const field of own.fields) {
    yield* diagnostics("OUTPUT_FIELD_TYPES_NOT_MERGEABLE", [field]);
    if (!isHidden(field.parts[0], own))
      yield* diagnostics("FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", field.arguments.values());
  }
  for (const type of types) yield* diagnostics("INPUT_FIELD_TYPES_NOT_MERGEABLE", type.inputFields.values());
}

function* diagnostics(
  code: string,
  groups: Iterable<ElementGroup<FieldElement | InputElement>>,
): Iterable<DiagnosticInit> {
  for (const { coordinate, parts } of groups) {
    const name = namedType(parts[0].node.type);
    const kindIn = ({ source }: FieldElement | InputElement): string =>
      KIND_NAMES[source.types.get(name)?.kind ?? "scalar"];
    if (parts.some(({ node }) => namedType(node.type) !== name) || new Set(parts.map(kindIn)).size === 1) continue;
    const message = `${coordinate} has the type ${name}, which is ${byLocation(parts, kindIn)}. Make ${name} one kind.`;
    yield { code, message, coordinate, sites: sitesOf(parts) };
  }
}
