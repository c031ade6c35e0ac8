import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { externalFields } from "../../../source/externals.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** An external field's arguments have exactly the base's types. Composite Schemas, "External Argument Type Mismatch". */
export function* externalArgumentTypeMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { external, bases } of externalFields(own)) {
    for (const argument of external.arguments.values()) {
      const differing = bases
        .flatMap((base) => base.arguments.get(argument.name) ?? [])
        .filter(({ type }) => String(type) !== String(argument.type));
      if (differing.length === 0) continue;
      const others = listed(differing.map(({ type, source }) => `${type} in ${source.name}`));
      yield {
        code: "EXTERNAL_ARGUMENT_TYPE_MISMATCH",
        message: `${argument.coordinate} is ${argument.type} in ${argument.source.name}, where the field is @external, but ${others}. Give it exactly the same type.`,
        coordinate: argument.coordinate,
        sites: sitesOf([argument, ...differing]),
      };
    }
  }
}
