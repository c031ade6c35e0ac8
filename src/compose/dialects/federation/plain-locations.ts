/**
 * A plain schema among Federation's is read as Federation 1. It may as well be a service that knows nothing of Federation,
 * so it is held only to the rules without which the graph would break.
 */

import { memoized } from "../../../base/memoized.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { PreMergeRule } from "../../dialect.ts";
import { type Groups, groupsOf } from "../../source/groups.ts";

/** The locations that surely speak Federation. */
export const withoutPlain = memoized((own: Groups): Groups => {
  const sure = own.sources.filter(({ plain }) => !plain);
  return sure.length === own.sources.length ? own : groupsOf(sure, own.roots);
});

/** What the rule finds only on account of a plain location is a warning. */
export function warningForPlain(rule: PreMergeRule): PreMergeRule {
  const keyOf = ({ code, coordinate }: DiagnosticInit): string => `${code} ${coordinate}`;
  return (scope) => {
    const found = [...rule(scope)];
    if (found.length === 0 || scope.own.sources.every(({ plain }) => !plain)) return found;
    const binding = new Set(Array.from(rule({ ...scope, own: withoutPlain(scope.own) }), keyOf));
    return found.map((diagnostic) =>
      binding.has(keyOf(diagnostic)) ? diagnostic : { ...diagnostic, severity: "warning" },
    );
  };
}
