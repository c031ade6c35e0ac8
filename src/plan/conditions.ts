/** `@skip` and `@include` are settled before planning, so a plan has none, and each setting has a plan of its own. */
import { type DirectiveNode, Kind, type OperationDefinitionNode } from "graphql";

/** The values that the client gave for the variables of conditions. */
export type ConditionValues = Readonly<Record<string, unknown>>;

const isCondition = ({ name }: DirectiveNode): boolean => name.value === "skip" || name.value === "include";

export function conditionVariablesOf(directives: readonly DirectiveNode[]): string[] {
  return directives.filter(isCondition).flatMap((directive) => {
    const value = directive.arguments?.[0]?.value;
    return value?.kind === Kind.VARIABLE ? [value.name.value] : [];
  });
}

/** A variable that is no boolean counts as left out here. Where that is a fault, coercion refuses the request. */
export function includesUnder(
  operation: OperationDefinitionNode,
  given: ConditionValues,
): (directives: readonly DirectiveNode[]) => boolean {
  const values = new Map<string, boolean>();
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    values.set(
      name,
      typeof given[name] === "boolean" ? given[name] : defaultValue?.kind === Kind.BOOLEAN && defaultValue.value,
    );
  }
  return (directives) =>
    directives.filter(isCondition).every((directive) => {
      const value = directive.arguments?.[0]?.value;
      const holds =
        value?.kind === Kind.VARIABLE ? values.get(value.name.value) : value?.kind === Kind.BOOLEAN && value.value;
      return (holds ?? false) === (directive.name.value === "include");
    });
}
