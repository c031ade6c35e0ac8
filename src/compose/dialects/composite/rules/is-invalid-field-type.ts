import { Kind } from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { mapDiagnostic, mapUses } from "../selection-map/uses.ts";

/** The `field` of `@is` is a string. Composite Schemas, "Is Invalid Field Type". */
export function* isInvalidFieldType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of mapUses(source, "is")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    const message = `The @is of ${use.argument.coordinate} has ${given} as its field. Write a string, such as "owner.id".`;
    yield mapDiagnostic("IS_INVALID_FIELD_TYPE", use, message);
  }
}
