/** An enum that Federation locations both take and return has the same values in each, but for hidden ones. */
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { enumValuesMismatch } from "../../../rules/enum-values-mismatch.ts";
import type { ElementGroup } from "../../../source/groups.ts";
import type { FieldElement, InputElement } from "../../../source/source-schema.ts";
import { namedType } from "../../../source/type-nodes.ts";

/** Merging drops such a value, so a location that returns it would cause an error. */
export function returnedEnumValueMissing(scope: DialectScope): DiagnosticInit[] {
  return mismatches(scope).filter((diagnostic) => isReturned(diagnostic, scope));
}

/** Merging drops such a value too, which only keeps clients from passing it. */
export function takenEnumValueMissing(scope: DialectScope): DiagnosticInit[] {
  return mismatches(scope).filter((diagnostic) => !isReturned(diagnostic, scope));
}

function isReturned({ coordinate = "" }: DiagnosticInit, { own }: DialectScope): boolean {
  const [type = "", value = ""] = coordinate.split(".");
  const having =
    own.types
      .get(type)
      ?.values.get(value)
      ?.parts.map(({ source }) => source) ?? [];
  return own.fields.some(({ parts }) =>
    parts.some(({ source, node }) => namedType(node.type) === type && having.includes(source)),
  );
}

function mismatches(scope: DialectScope): DiagnosticInit[] {
  const { fields, types, directives } = scope.own;
  const namesIn = (groups: readonly ElementGroup<FieldElement | InputElement>[]): Set<string> =>
    new Set(groups.map(({ parts }) => namedType(parts[0].node.type)));
  const returned = namesIn(fields);
  const taken = namesIn([
    ...[...fields, ...directives.values()].flatMap((group) => [...group.arguments.values()]),
    ...[...types.values()].flatMap((group) => [...group.inputFields.values()]),
  ]);
  const twoWay = [...types].filter(([name]) => returned.has(name) && taken.has(name));
  return [...enumValuesMismatch({ ...scope, own: { ...scope.own, types: new Map(twoWay) } })];
}
