import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { externalFields } from "../../../source/externals.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** An external field has exactly its base's type. Composite Schemas, "External Type Mismatch". */
export function* externalTypeMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { external, bases } of externalFields(own)) {
    const differing = bases.filter((base) => String(base.type) !== String(external.type));
    if (differing.length === 0) continue;
    const others = listed(differing.map(({ type, source }) => `${type} in ${source.name}`));
    yield {
      code: "EXTERNAL_TYPE_MISMATCH",
      message: `The @external field ${external.coordinate} is ${external.type} in ${external.source.name}, but ${others}. Give it exactly the same type.`,
      coordinate: external.coordinate,
      sites: sitesOf([external, ...differing]),
    };
  }
}
