import { Kind, print } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { mapFault, mapUses } from "../selection-map/uses.ts";
import type { Source } from "../source.ts";

/** The `field` of `@is` is a string. Composite Schemas, "Is Invalid Field Type". */
export function* isInvalidFieldType(source: Source): Iterable<Fault> {
  for (const use of mapUses(source, "is")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    const message = `The @is of ${use.argument.coordinate} has ${given} as its field. Write a string, such as "owner.id".`;
    yield mapFault("IS_INVALID_FIELD_TYPE", use, message);
  }
}
