import type { DiagnosticInit } from "../diagnostic.ts";
import type { SourceRule } from "../dialect.ts";
import { whyValueInvalid } from "../source/constant-arguments.ts";
import { directivesOf, siteOf } from "../source/source-schema.ts";

/** The arguments that a location gives to these directives of its dialect fit their types. */
export function vocabularyValues(directives: readonly string[]): SourceRule {
  return function* (source): Iterable<DiagnosticInit> {
    for (const name of directives) {
      for (const element of source.elementsWith(name)) {
        for (const given of directivesOf(element, name).flatMap((use) => use.arguments ?? [])) {
          const argument = source.directives.get(name)?.arguments.get(given.name.value);
          for (const reason of argument ? whyValueInvalid(source.schema, given.value, argument.type) : []) {
            const message = `${argument?.coordinate} on ${element.coordinate} does not fit ${argument?.type}. ${reason}`;
            yield {
              code: "INVALID_GRAPHQL",
              message,
              coordinate: element.coordinate,
              sites: [siteOf(element, given.value)],
            };
          }
        }
      }
    }
  };
}
