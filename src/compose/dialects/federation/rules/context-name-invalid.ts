import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directivesOf, type SourceSchema, siteOf, stringArgument } from "../../../source/source-schema.ts";
import { CONTEXT } from "../vocabulary.ts";

/** A context's name is letters and digits, since Apollo's supergraph puts `__` between it and its location's. */
export function* contextNameInvalid(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const type of new Set(source.typesWith(CONTEXT))) {
    for (const use of directivesOf(type, CONTEXT)) {
      const name = stringArgument(use, "name") ?? "";
      if (/^[A-Za-z][A-Za-z\d]*$/.test(name)) continue;
      yield {
        code: "CONTEXT_NAME_INVALID",
        message: `The @context of ${type.name} is named ${JSON.stringify(name)}. Use only letters and digits, and start with a letter.`,
        coordinate: type.name,
        sites: [siteOf(type, use)],
      };
    }
  }
}
