import { type GraphQLInputType, getNamedType, isInputObjectType } from "graphql";
import { suggest } from "../../../../base/suggest.ts";
import type { VariableUses } from "../../../../mapping/shape.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { RestLocation } from "../parsed.ts";

type Inputs = readonly { readonly name: string; readonly type: GraphQLInputType }[];

/** What a connector reads of `$args` is an argument of its field, or a field of one. */
export function* argumentsExist({ connectors, diagnosticOf }: RestLocation): Iterable<DiagnosticInit> {
  for (const { use, field, mappings } of connectors) {
    for (const { uses, faultAt } of mappings) {
      for (const [at, message] of field ? missing(uses.get("args")?.below, field.args, "$args") : []) {
        const fault = faultAt(at, "MAPPING_INVALID_VARIABLE", message);
        // A source may read an argument that only some of its connectors have.
        if (fault.use === use) yield diagnosticOf(fault);
      }
    }
  }
}

function* missing(uses: VariableUses | undefined, inputs: Inputs, path: string): Iterable<[number, string]> {
  for (const [name, { at, below }] of uses ?? []) {
    const type = getNamedType(inputs.find((input) => input.name === name)?.type);
    const names = inputs.map((input) => input.name);
    if (!type)
      yield [at, `${path} has no ${name}. ${names.length > 0 ? suggest(name, names) : "Add it to the field."}`];
    else if (isInputObjectType(type)) yield* missing(below, Object.values(type.getFields()), `${path}.${name}`);
  }
}
