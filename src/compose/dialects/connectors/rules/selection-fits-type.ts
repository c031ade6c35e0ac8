import { type GraphQLNamedType, getNamedType, isAbstractType, isEnumType, isLeafType } from "graphql";
import { suggest } from "../../../../base/suggest.ts";
import { anyOf, type ResultShape } from "../../../../mapping/shape.ts";
import { fieldsOf } from "../../../../supergraph/connectors/read.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { RestLocation } from "../parsed.ts";

/** What JSON each of GraphQL's own scalars takes. A custom scalar takes any. */
const TAKES = new Map([
  ["String", ["string"]],
  ["ID", ["string", "number"]],
  ["Int", ["number"]],
  ["Float", ["number"]],
  ["Boolean", ["boolean"]],
]);

/** A selection makes a value of its connector's type: it names fields that the type has, down to their leaves. */
export function* selectionFitsType({ connectors, diagnosticOf }: RestLocation): Iterable<DiagnosticInit> {
  for (const { parent, field, result, selection } of connectors) {
    const coordinate = field ? `${parent.name}.${field.name}` : parent.name;
    for (const [at, message] of misfits({ at: 0, shape: anyOf(selection.shapes) }, result, coordinate, []))
      yield diagnosticOf(selection.faultAt(at, "MAPPING_TYPE_MISMATCH", message));
  }
}

function* misfits(
  { at, shape }: { readonly at: number; readonly shape: ResultShape },
  type: GraphQLNamedType,
  coordinate: string,
  above: readonly GraphQLNamedType[],
): Iterable<[number, string]> {
  const is = `${coordinate} is of the type ${type.name}`;
  if (shape.isNull) return;
  if (isLeafType(type)) {
    const takes = isEnumType(type) ? ["string"] : TAKES.get(type.name);
    if (takes && shape.members)
      yield [at, `${is}, but is given an object. Select one value, as in $.name, or use a custom scalar.`];
    else if (takes && shape.scalar && !takes.includes(shape.scalar))
      yield [at, `${is}, but is given a ${shape.scalar}. Convert it with a method, or change the type.`];
  } else if (isAbstractType(type)) {
    yield [
      at,
      `${is}. Interfaces and unions came with connect/v0.4, which serger does not implement. Use an object type.`,
    ];
  } else if (above.includes(type)) {
    yield [at, `${is}, which the selection is already inside. Give that field a connector of its own.`];
  } else if (!shape.members) {
    yield [at, `${is}, so its fields must be selected, as in { ${Object.keys(fieldsOf(type))[0]} }.`];
  } else {
    const fields = fieldsOf(type);
    for (const [name, member] of shape.members) {
      const field = fields[name];
      if (field) yield* misfits(member, getNamedType(field.type), `${type.name}.${name}`, [...above, type]);
      else if (name !== "__typename")
        yield [member.at, `${type.name} has no field ${name}. ${suggest(name, Object.keys(fields))}`];
    }
  }
}
