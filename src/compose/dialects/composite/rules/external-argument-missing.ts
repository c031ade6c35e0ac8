import { type DiagnosticInit, locationsOf } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { externalFields } from "../../../source/externals.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** An external field has each argument of its base. Composite Schemas, "External Argument Missing". */
export function* externalArgumentMissing({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { group, external, bases } of externalFields(own)) {
    for (const { name, coordinate } of group.arguments.values()) {
      const defined = bases.flatMap((base) => base.arguments.get(name) ?? []);
      if (defined.length === 0 || external.arguments.has(name)) continue;
      const owners = locationsOf(defined);
      yield {
        code: "EXTERNAL_ARGUMENT_MISSING",
        message: `The @external field ${external.coordinate} in ${external.source.name} lacks the argument ${name}, which it has in ${owners}. Add the argument.`,
        coordinate,
        sites: sitesOf([external, ...defined]),
      };
    }
  }
}
