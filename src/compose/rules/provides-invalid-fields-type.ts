import { Kind } from "graphql";
import { print } from "../../base/graphql-versions.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import { fieldSetDiagnostic, fieldSetUses } from "../source/field-set-uses.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** The `fields` of `@provides` is a string. Composite Schemas, "Provides Invalid Fields Type". */
export function* providesInvalidFieldsType(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of fieldSetUses(source, "provides")) {
    if (use.value?.kind === Kind.STRING) continue;
    const given = use.value ? print(use.value) : "nothing";
    yield fieldSetDiagnostic(
      "PROVIDES_INVALID_FIELDS_TYPE",
      use,
      `has ${given} as its fields. Write a string, such as "id".`,
    );
  }
}
