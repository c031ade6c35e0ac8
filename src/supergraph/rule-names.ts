/** What access rules ask of a client. */
import type { AccessRule } from "./model.ts";

/** The scopes that these rules name, each once. */
export const scopesOf = (rules: readonly AccessRule[]): string[] => namesOf(rules, "scopes");
/** The policies that these rules name, each once. */
export const policiesOf = (rules: readonly AccessRule[]): string[] => namesOf(rules, "policies");

function namesOf(rules: readonly AccessRule[], kind: AccessRule["needs"]): string[] {
  return [...new Set(rules.flatMap(({ needs, anyOf }) => (needs === kind ? anyOf.flat() : [])))];
}
