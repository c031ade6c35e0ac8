import { isInterfaceType, isObjectType } from "graphql";
import { argumentFaults } from "../constant-arguments.ts";
import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** A key gives its fields constants that fit their arguments. Composite Schemas, "Key Invalid Arguments". */
export function* keyInvalidArguments(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    for (const { node, field } of use.selected) {
      const { type } = field.parent;
      const definition = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field.name] : undefined;
      if (!definition) continue;
      for (const fault of argumentFaults(source.schema, field.coordinate, definition, node.arguments ?? [])) {
        yield fieldSetFault("KEY_INVALID_ARGUMENTS", use, `has invalid arguments. ${fault}`);
      }
    }
  }
}
