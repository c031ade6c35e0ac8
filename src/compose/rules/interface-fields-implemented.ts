import { isTypeSubTypeOf, typeFromAST } from "graphql";
import { printType } from "../../supergraph/syntax.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import { accessible, type Merged, type MergedField } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";
import { isNonNull } from "../source/type-nodes.ts";

/** As clients see it, a merged type still implements each of its merged interfaces. */
export function* interfaceFieldsImplemented(merged: Merged): Iterable<DiagnosticInit> {
  for (const type of accessible(merged.types)) {
    const faces = type.interfaces.flatMap((name) => merged.types.get(name) ?? []).filter((face) => !face.inaccessible);
    for (const promised of faces.flatMap((face) => accessible(face.fields))) {
      const coordinate = `${type.name}.${promised.name}`;
      const field = type.fields.get(promised.name);
      const diagnostic = (code: string, message: string): DiagnosticInit => ({
        code,
        message,
        coordinate,
        sites: sitesOf([...(field ?? type).parts, ...promised.parts]),
      });
      if (!field) {
        yield diagnostic(
          "INTERFACE_FIELD_NO_IMPLEMENTATION",
          `${type.name} must implement ${promised.coordinate}, but no location has ${coordinate}. Add it to one, or take it off the interface.`,
        );
      } else if (field.inaccessible) {
        yield diagnostic(
          "IMPLEMENTED_BY_INACCESSIBLE",
          `${coordinate} is inaccessible, but clients see ${promised.coordinate}, which it implements. Hide both, or neither.`,
        );
      } else {
        const mismatch = mismatchOf(field, promised, merged);
        if (mismatch)
          yield diagnostic(
            "INTERFACE_FIELD_TYPE_MISMATCH",
            `Once merged, ${coordinate} does not fit ${promised.coordinate}: ${mismatch}. Make the two agree in every location.`,
          );
      }
    }
  }
}

function mismatchOf(field: MergedField, promised: MergedField, { schema }: Merged): string | undefined {
  const [own, wanted] = [typeFromAST(schema, field.type), typeFromAST(schema, promised.type)];
  if (own && wanted && !isTypeSubTypeOf(schema, own, wanted)) return `it is ${own}, and the interface's is ${wanted}`;
  for (const { name, type } of accessible(promised.arguments)) {
    const argument = field.arguments.get(name);
    if (!argument || argument.inaccessible) return `it lacks the argument ${name}`;
    if (printType(argument.type) !== printType(type))
      return `its argument ${name} is ${printType(argument.type)}, and the interface's is ${printType(type)}`;
  }
  const extra = accessible(field.arguments).find(
    ({ name, type, defaultValue }) =>
      isNonNull(type) && !defaultValue && promised.arguments.get(name)?.inaccessible !== false,
  );
  return extra && `it requires the argument ${extra.name}, which the interface's lacks`;
}
