import { introspectionTypes, specifiedDirectives, specifiedScalarTypes, visit } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { type SourceSchema, siteOf } from "../source/source-schema.ts";

const TYPES = [...specifiedScalarTypes, ...introspectionTypes];

/** Nothing that GraphQL itself defines is hidden. Composite Schemas, "Disallowed Inaccessible Elements". */
export function disallowedInaccessible({ types, directives }: SourceSchema): Iterable<DiagnosticInit> {
  const written = [
    ...TYPES.flatMap(({ name }) => types.get(name) ?? []),
    ...specifiedDirectives.flatMap(({ name }) => directives.get(name) ?? []),
  ];
  const diagnostics: DiagnosticInit[] = [];
  for (const element of written) {
    // graphql puts its own fields in place of those written for such a type, so only the syntax has their directives.
    visit(element.node, {
      Directive(use) {
        if (use.name.value !== "inaccessible") return;
        diagnostics.push({
          code: "DISALLOWED_INACCESSIBLE",
          message: `${element.coordinate} is part of GraphQL itself, and every client needs all of it. Remove @inaccessible.`,
          coordinate: element.coordinate,
          sites: [siteOf(element, use)],
        });
      },
    });
  }
  return diagnostics;
}
