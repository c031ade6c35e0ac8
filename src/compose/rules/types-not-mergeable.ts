import { printType } from "../../supergraph/syntax.ts";
import { byLocation, type Fault } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { type Group, mayDiffer } from "../groups.ts";
import { mergeInputTypes, mergeOutputTypes } from "../merge/type-references.ts";
import { type FieldElement, type InputElement, sitesOf } from "../source.ts";

/** A field, argument or input field has one named type and one list depth. Only its nullability may differ. */
export function* typesNotMergeable({ own }: Scope): Iterable<Fault> {
  for (const field of own.fields) {
    if (field.parts.length === 1) continue;
    if (!mergeOutputTypes(field.parts, own)) yield fault("OUTPUT_FIELD_TYPES_NOT_MERGEABLE", field);
    if (field.arguments.size > 0 && !mayDiffer(field, own))
      yield* inputFaults("FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", field.arguments);
  }
  for (const directive of own.directives.values())
    yield* inputFaults("FIELD_ARGUMENT_TYPES_NOT_MERGEABLE", directive.arguments);
  for (const type of own.types.values()) yield* inputFaults("INPUT_FIELD_TYPES_NOT_MERGEABLE", type.inputFields);
}

function* inputFaults(code: string, inputs: ReadonlyMap<string, Group<InputElement>>): Iterable<Fault> {
  for (const input of inputs.values()) if (!mergeInputTypes(input.parts)) yield fault(code, input);
}

function fault(code: string, { coordinate, parts }: Group<FieldElement | InputElement>): Fault {
  const types = byLocation(parts, ({ node }) => printType(node.type));
  const message = `${coordinate} is ${types}. Give it one named type and list depth, or rename one of them.`;
  return { code, message, coordinate, sites: sitesOf(parts) };
}
