import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { common } from "../../../merge/inputs.ts";
import { describeDefault, haveSameDefault } from "../../../source/defaults.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/** The defaults that Federation locations give an argument agree. */
export function* fieldArgumentDefaultMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const owner of [...own.fields, ...own.directives.values()]) {
    if (owner.parts.length < 2) continue;
    for (const { coordinate, parts } of common(owner, owner.arguments)) {
      const given = parts.filter(
        ({ node, parent }) => node.defaultValue && !(parent.is === "field" && parent.external),
      );
      const [first, ...rest] = given;
      if (!first || rest.every((other) => haveSameDefault(first, other))) continue;
      yield {
        code: "FIELD_ARGUMENT_DEFAULT_MISMATCH",
        message: `The default of ${coordinate} is ${listed(given.map(describeDefault))}. Give it one default.`,
        coordinate,
        sites: sitesOf(given),
      };
    }
  }
}
