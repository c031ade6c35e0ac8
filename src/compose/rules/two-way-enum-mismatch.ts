import type { Fault } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import type { Group } from "../groups.ts";
import type { FieldElement, InputElement } from "../source.ts";
import { namedType } from "../type-nodes.ts";
import { enumValuesMismatch } from "./enum-values-mismatch.ts";

/** An enum that Federation locations both take and return has the same values in each, but for hidden ones. */
export function* twoWayEnumMismatch(scope: Scope): Iterable<Fault> {
  const { fields, types, directives } = scope.own;
  const namesIn = (groups: readonly Group<FieldElement | InputElement>[]): Set<string> =>
    new Set(groups.map(({ parts }) => namedType(parts[0].node.type)));
  const returned = namesIn(fields);
  const taken = namesIn([
    ...[...fields, ...directives.values()].flatMap((group) => [...group.arguments.values()]),
    ...[...types.values()].flatMap((group) => [...group.inputFields.values()]),
  ]);
  const twoWay = [...types].filter(([name]) => returned.has(name) && taken.has(name));
  yield* enumValuesMismatch({ ...scope, own: { ...scope.own, types: new Map(twoWay) } });
}
