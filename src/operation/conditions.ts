/**
 * `@skip`, `@include` and the `if` of `@defer` are settled before planning, so a plan has no condition in it, and each
 * setting of them has a plan of its own.
 */
import { type DirectiveNode, Kind, type OperationDefinitionNode, type ValueNode } from "graphql";
import type { DocumentContext } from "../supergraph/selection.ts";

const CONDITIONAL = ["skip", "include", "defer"];

const argumentOf = (directive: DirectiveNode, argument: string): ValueNode | undefined =>
  directive.arguments?.find(({ name }) => name.value === argument)?.value;

export function conditionVariablesOf(directives: readonly DirectiveNode[]): string[] {
  return directives.flatMap((directive) => {
    const value = CONDITIONAL.includes(directive.name.value) ? argumentOf(directive, "if") : undefined;
    return value?.kind === Kind.VARIABLE ? [value.name.value] : [];
  });
}

/** A variable that is no boolean counts as left out here. Where that is a fault, coercion refuses the request. */
export function conditionsUnder(
  operation: OperationDefinitionNode,
  given: Readonly<Record<string, unknown>>,
): Required<Pick<DocumentContext, "includes" | "defers">> {
  const values = new Map<string, boolean>();
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const value = given[variable.name.value];
    if (typeof value === "boolean") values.set(variable.name.value, value);
    else if (defaultValue?.kind === Kind.BOOLEAN) values.set(variable.name.value, defaultValue.value);
  }
  const holds = (directive: DirectiveNode): boolean => {
    const value = argumentOf(directive, "if");
    return value?.kind === Kind.VARIABLE
      ? values.get(value.name.value) !== false
      : value?.kind !== Kind.BOOLEAN || value.value;
  };
  return {
    includes: (directives) =>
      directives.every((directive) => {
        const name = directive.name.value;
        return name === "skip" ? !holds(directive) : name !== "include" || holds(directive);
      }),
    defers(directives) {
      const directive = directives.find(({ name }) => name.value === "defer");
      const label = directive && argumentOf(directive, "label");
      return directive && holds(directive)
        ? { label: label?.kind === Kind.STRING ? label.value : undefined }
        : undefined;
    },
  };
}
