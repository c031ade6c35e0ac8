import { Kind, print } from "graphql";
import type { Fault } from "../diagnostic.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** The `fields` of `@provides` is a string. Composite Schemas, "Provides Invalid Fields Type". */
export function* providesInvalidFieldsType(source: Source): Iterable<Fault> {
  for (const use of fieldSetUses(source, "provides")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    yield fieldSetFault(
      "PROVIDES_INVALID_FIELDS_TYPE",
      use,
      `has ${given} as its fields. Write a string, such as "id".`,
    );
  }
}
