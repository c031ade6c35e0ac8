import { printType } from "../../supergraph/syntax.ts";
import { byLocation, type DiagnosticInit } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { mergeInputTypes, mergeOutputTypes } from "../merge/type-references.ts";
import { type ElementGroup, mayDiffer } from "../source/groups.ts";
import { type FieldElement, type InputElement, sitesOf } from "../source/source-schema.ts";

/** A field, argument or input field has one named type and one list depth. Only its nullability may differ. */
export function* typesNotMergeable({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const field of own.fields) {
    if (field.parts.length === 1) continue;
    if (!mergeOutputTypes(field.parts, own)) yield diagnostic("OUTPUT_FIELD_TYPES_NOT_MERGEABLE", field);
    if (field.arguments.size > 0 && !mayDiffer(field, own))
      yield* inputDiagnostics("FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", field.arguments);
  }
  for (const directive of own.directives.values())
    yield* inputDiagnostics("FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", directive.arguments);
  for (const type of own.types.values()) yield* inputDiagnostics("INPUT_FIELD_TYPES_NOT_MERGEABLE", type.inputFields);
}

function* inputDiagnostics(
  code: string,
  inputs: ReadonlyMap<string, ElementGroup<InputElement>>,
): Iterable<DiagnosticInit> {
  for (const input of inputs.values()) if (!mergeInputTypes(input.parts)) yield diagnostic(code, input);
}

function diagnostic(code: string, { coordinate, parts }: ElementGroup<FieldElement | InputElement>): DiagnosticInit {
  const types = byLocation(parts, ({ node }) => printType(node.type));
  const apart = coordinate.startsWith("@")
    ? `omit ${coordinate.split("(")[0]} in a location`
    : "set them apart with a location's rename or prefix";
  const message = `${coordinate} is ${types}. Give it one named type and list depth, or ${apart}.`;
  return { code, message, coordinate, sites: sitesOf(parts) };
}
