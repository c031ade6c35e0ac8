import { Kind } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { directivesOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** An empty list of scopes or policies asks for none, though its writer may have meant to shut everyone out. */
export function* accessRuleEmpty(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const [directive, name] of source.accessAndCostNames) {
    if (directive !== "requiresScopes" && directive !== "policy") continue;
    const who = directive === "policy" ? "every client" : "every client with a token";
    for (const element of source.elementsWith(name)) {
      for (const use of directivesOf(element, name)) {
        if (!use.arguments?.some(({ value }) => value.kind === Kind.LIST && value.values.length === 0)) continue;
        yield {
          code: "ACCESS_RULE_EMPTY",
          severity: "warning",
          message: `@${directive} on ${element.coordinate} has an empty list, so ${who} passes it. Name what a client needs, or hide the element.`,
          coordinate: element.coordinate,
          sites: [siteOf(element, use)],
        };
      }
    }
  }
}
