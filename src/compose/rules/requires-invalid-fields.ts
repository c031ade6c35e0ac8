import { type GraphQLSchema, isInterfaceType, isObjectType, Kind, print } from "graphql";
import { argumentFaults } from "../constant-arguments.ts";
import { type Fault, listed } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { type FieldSetUse, fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Merged } from "../merge/merged.ts";
import type { Source } from "../source.ts";

const CODE = "REQUIRES_INVALID_FIELDS";

/** The `fields` of `@requires` is a string that selects plain fields of its location, down to leaves. */
export function* requiresInvalidFields(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "requires")) {
    if (use.value && use.value.kind !== Kind.STRING) {
      yield fieldSetFault(
        `${CODE}_TYPE`,
        use,
        `has ${print(use.value)} as its fields. Write a string, such as "weight".`,
      );
    }
    if (use.syntaxError !== undefined) {
      yield fieldSetFault(
        CODE,
        use,
        `does not parse. ${use.syntaxError} Write a selection, such as "weight size { depth }".`,
      );
    }
    if (use.applied.length > 0) {
      const problem = `applies ${listed(use.applied.map((name) => `@${name}`))} within its fields. Select plain fields.`;
      yield fieldSetFault("REQUIRES_DIRECTIVE_IN_FIELDS_ARG", use, problem);
    }
    for (const misfit of use.misfits) yield fieldSetFault(CODE, use, misfit);
    for (const fault of faultsIn(source.schema, use)) yield fieldSetFault(CODE, use, `has invalid arguments. ${fault}`);
  }
}

/** The arguments that `@requires` gives also fit the merged field, which other locations may have narrowed. */
export function* requiresFitsMergedFields(merged: Merged, { own }: Scope): Iterable<Fault> {
  for (const use of own.sources.flatMap((source) => fieldSetUses(source, "requires"))) {
    if (use.selected.every(({ field }) => field.arguments.size === 0)) continue;
    for (const fault of faultsIn(merged.schema, use)) {
      yield fieldSetFault(CODE, use, `does not fit the field as other locations define it. ${fault}`);
    }
  }
}

function* faultsIn(schema: GraphQLSchema, use: FieldSetUse): Iterable<string> {
  for (const { node, field } of use.selected) {
    const type = schema.getType(field.parent.name);
    const definition = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
    if (definition) yield* argumentFaults(schema, field.coordinate, definition, node.arguments ?? []);
  }
}
