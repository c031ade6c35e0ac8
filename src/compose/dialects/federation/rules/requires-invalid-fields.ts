import { type GraphQLSchema, isInterfaceType, isObjectType, Kind } from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { whyArgumentsInvalid } from "../../../source/constant-arguments.ts";
import {
  canBe,
  type FieldSetUse,
  fieldSetDiagnostic,
  fieldSetUses,
  neverMatches,
} from "../../../source/field-set-uses.ts";
import { renamedArguments, renamedType } from "../../../source/renamed.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";

const CODE = "REQUIRES_INVALID_FIELDS";

/** The `fields` of `@requires` is a string that selects plain fields of its location, down to leaves. */
export function* requiresInvalidFields(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "requires")) {
    if (use.value && use.value.kind !== Kind.STRING) {
      yield fieldSetDiagnostic(
        `${CODE}_TYPE`,
        use,
        `has ${print(use.value)} as its fields. Write a string, such as "weight".`,
      );
    }
    if (use.syntaxError !== undefined) {
      yield fieldSetDiagnostic(
        CODE,
        use,
        `does not parse. ${use.syntaxError} Write a selection, such as "weight size { depth }".`,
      );
    }
    if (use.applied.length > 0) {
      const reason = `applies ${listed(use.applied.map((name) => `@${name}`))} within its fields. Select plain fields.`;
      yield fieldSetDiagnostic("REQUIRES_DIRECTIVE_IN_FIELDS_ARG", use, reason);
    }
    for (const reason of use.invalidSelections) yield fieldSetDiagnostic(CODE, use, reason);
    for (const reason of invalidArgumentsIn(source.schema, use))
      yield fieldSetDiagnostic(CODE, use, `has invalid arguments. ${reason}`);
  }
}

/** `@requires` also fits the merged schema, where other locations may have narrowed arguments and widened types. */
export function* requiresFitsMergedFields(merged: Merged, { own }: DialectScope): Iterable<DiagnosticInit> {
  for (const use of own.sources.flatMap((source) => fieldSetUses(source, "requires"))) {
    const { source } = use.element;
    for (const { parent, condition } of use.foreignConditions ?? []) {
      const fragment = { parent: renamedType(source, parent), condition: renamedType(source, condition) };
      if (!canBe(merged.schema, fragment)) yield fieldSetDiagnostic(CODE, use, neverMatches(fragment));
    }
    if (use.selected.every(({ field }) => field.arguments.size === 0)) continue;
    for (const reason of invalidArgumentsIn(merged.schema, use)) {
      yield fieldSetDiagnostic(CODE, use, `does not fit the field as other locations define it. ${reason}`);
    }
  }
}

function* invalidArgumentsIn(schema: GraphQLSchema, use: FieldSetUse): Iterable<string> {
  for (const { node, field } of use.selected) {
    const type = schema.getType(field.parent.name);
    const definition = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
    const given = renamedArguments(field.arguments, node.arguments ?? []);
    if (definition) yield* whyArgumentsInvalid(schema, field.coordinate, definition, given);
  }
}
