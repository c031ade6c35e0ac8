import { Kind, print } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** The `fields` of `@key` is a string. Composite Schemas, "Key Invalid Fields Type". */
export function* keyInvalidFieldsType(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "key")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    yield fieldSetFault("KEY_INVALID_FIELDS_TYPE", use, `has ${given} as its fields. Write a string, such as "id".`);
  }
}
