import { type DiagnosticInit, listed } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { describeDefault, haveSameDefault } from "../source/defaults.ts";
import { sitesOf } from "../source/source-schema.ts";

/** The defaults that locations give an input field agree. Composite Schemas, "Input Field Default Mismatch". */
export function* inputFieldDefaultMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.types.values()) {
    for (const { coordinate, parts } of type.inputFields.values()) {
      const given = parts.filter((part) => part.node.defaultValue);
      const [first, ...rest] = given;
      if (!first || rest.every((other) => haveSameDefault(first, other))) continue;
      yield {
        code: "INPUT_FIELD_DEFAULT_MISMATCH",
        message: `The default of ${coordinate} is ${listed(given.map(describeDefault))}. Give it one default, or leave it out in all but one location.`,
        coordinate,
        sites: sitesOf(given),
      };
    }
  }
}
