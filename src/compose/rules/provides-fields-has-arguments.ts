import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** A provided field takes no arguments. Composite Schemas, "Provides Fields Has Arguments". */
export function* providesFieldsHasArguments(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "provides")) {
    for (const { node, field } of use.selected) {
      if (field.arguments.size === 0 && !node.arguments?.length) continue;
      const problem = `selects ${field.coordinate} with arguments, which only a client can choose. Provide only fields that have none.`;
      yield fieldSetFault("PROVIDES_FIELDS_HAS_ARGUMENTS", use, problem);
    }
  }
}
