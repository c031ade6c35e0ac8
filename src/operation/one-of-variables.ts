import {
  type ASTVisitor,
  GraphQLError,
  type GraphQLInputObjectType,
  getNamedType,
  isInputObjectType,
  Kind,
  type ValidationContext,
  type ValueNode,
} from "graphql";

/**
 * A field of a `@oneOf` input is a non-null position. GraphQL, "All Variable Usages Are Allowed". graphql-js checks this
 * only where the input's own type is neither non-null nor a list.
 */
export function oneOfVariables(context: ValidationContext): ASTVisitor {
  const inputs = new Map<ValueNode, GraphQLInputObjectType>();
  return {
    ObjectField({ value }) {
      const wrapped = context.getParentInputType();
      const input = getNamedType(wrapped);
      if (input !== wrapped && isInputObjectType(input) && input.isOneOf) inputs.set(value, input);
    },
    Document: {
      leave({ definitions }) {
        for (const operation of inputs.size > 0 ? definitions : []) {
          if (operation.kind !== Kind.OPERATION_DEFINITION) continue;
          const mayBeNull = new Map(
            operation.variableDefinitions
              ?.filter(({ type }) => type.kind !== Kind.NON_NULL_TYPE)
              .filter(({ defaultValue }) => !defaultValue || defaultValue.kind === Kind.NULL)
              .map((definition) => [definition.variable.name.value, definition]),
          );
          for (const { node } of context.getRecursiveVariableUsages(operation)) {
            const [input, definition] = [inputs.get(node), mayBeNull.get(node.name.value)];
            if (!input || !definition) continue;
            const message = `Variable "$${node.name.value}" must be non-nullable to be used for OneOf Input Object "${input}".`;
            context.reportError(new GraphQLError(message, { nodes: [definition, node] }));
          }
        }
      },
    },
  };
}
