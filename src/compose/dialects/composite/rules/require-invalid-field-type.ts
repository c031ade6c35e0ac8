import { Kind } from "graphql";
import { print } from "../../../../base/graphql-versions.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { mapDiagnostic, mapUses } from "../selection-map/uses.ts";

/** The `field` of `@require` is a string. Composite Schemas, "Require Invalid Fields Type". */
export function* requireInvalidFieldType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of mapUses(source, "require")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    const message = `The @require of ${use.argument.coordinate} has ${given} as its field. Write a string, such as "owner.id".`;
    yield mapDiagnostic("REQUIRE_INVALID_FIELD_TYPE", use, message);
  }
}
