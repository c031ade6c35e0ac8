import { Kind } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import { directivesOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** An empty list of scopes or policies shuts everyone out, though its writer may count on Apollo, which admits them. */
export function* accessRuleEmpty(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const [directive, name] of source.accessAndCostNames) {
    if (directive !== "requiresScopes" && directive !== "policy") continue;
    const advice =
      directive === "policy"
        ? "Apollo's router admits every client: for that, remove it"
        : "Apollo's router admits any client with a token: for that, use @authenticated";
    for (const element of source.elementsWith(name)) {
      for (const use of directivesOf(element, name)) {
        if (!use.arguments?.some(({ value }) => value.kind === Kind.LIST && value.values.length === 0)) continue;
        yield {
          code: "ACCESS_RULE_EMPTY",
          severity: "warning",
          message: `@${directive} on ${element.coordinate} has an empty list, so no client passes it. ${advice}.`,
          coordinate: element.coordinate,
          sites: [siteOf(element, use)],
        };
      }
    }
  }
}
