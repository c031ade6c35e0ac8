import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { describeDefault, haveSameDefault } from "../../../source/defaults.ts";
import { externalFields } from "../../../source/externals.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** An external field repeats its arguments' defaults. Composite Schemas, "External Argument Default Mismatch". */
export function* externalArgumentDefaultMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { group, external } of externalFields(own)) {
    for (const argument of external.arguments.values()) {
      const others = group.arguments.get(argument.name)?.parts ?? [];
      const differing = others.filter((other) => other.node.defaultValue && !haveSameDefault(argument, other));
      if (differing.length === 0) continue;
      yield {
        code: "EXTERNAL_ARGUMENT_DEFAULT_MISMATCH",
        message: `The default of ${argument.coordinate} is ${describeDefault(argument)}, where the field is @external, but ${listed(differing.map(describeDefault))}. Give it the same default.`,
        coordinate: argument.coordinate,
        sites: sitesOf([argument, ...differing]),
      };
    }
  }
}
