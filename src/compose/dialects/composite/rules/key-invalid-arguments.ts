import { isInterfaceType, isObjectType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { whyArgumentsInvalid } from "../../../source/constant-arguments.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";

/** A key gives its fields constants that fit their arguments. Composite Schemas, "Key Invalid Arguments". */
export function* keyInvalidArguments(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { node, field } of use.selected) {
      const { type } = field.parent;
      const definition = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
      if (!definition) continue;
      for (const reason of whyArgumentsInvalid(source.schema, field.coordinate, definition, node.arguments ?? [])) {
        yield fieldSetDiagnostic("KEY_INVALID_ARGUMENTS", use, `has invalid arguments. ${reason}`);
      }
    }
  }
}
