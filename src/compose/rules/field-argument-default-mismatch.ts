import { describeDefault, haveSameDefault } from "../defaults.ts";
import { type Fault, listed } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { common } from "../merge/inputs.ts";
import { sitesOf } from "../source.ts";

/** The defaults that Federation locations give an argument agree. */
export function* fieldArgumentDefaultMismatch({ own }: Scope): Iterable<Fault> {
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
