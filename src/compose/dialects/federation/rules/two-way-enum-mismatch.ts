import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { enumValuesMismatch } from "../../../rules/enum-values-mismatch.ts";
import type { ElementGroup } from "../../../source/groups.ts";
import type { FieldElement, InputElement } from "../../../source/source-schema.ts";
import { namedType } from "../../../source/type-nodes.ts";

/** An enum that Federation locations both take and return has the same values in each, but for hidden ones. */
export function* twoWayEnumMismatch(scope: DialectScope): Iterable<DiagnosticInit> {
  const { fields, types, directives } = scope.own;
  const namesIn = (groups: readonly ElementGroup<FieldElement | InputElement>[]): Set<string> =>
    new Set(groups.map(({ parts }) => namedType(parts[0].node.type)));
  const returned = namesIn(fields);
  const taken = namesIn([
    ...[...fields, ...directives.values()].flatMap((group) => [...group.arguments.values()]),
    ...[...types.values()].flatMap((group) => [...group.inputFields.values()]),
  ]);
  const twoWay = [...types].filter(([name]) => returned.has(name) && taken.has(name));
  yield* enumValuesMismatch({ ...scope, own: { ...scope.own, types: new Map(twoWay) } });
}
