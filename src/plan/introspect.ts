/** Answers a request to the location of introspection. */
import { __InputValue, type ExecutionResult, executeSync, type GraphQLInputField, type GraphQLSchema } from "graphql";
import { parse, print } from "../base/graphql-versions.ts";

/**
 * The request is the router's own, and so is valid.
 *
 * graphql-js prints a default from its coerced value, which rounds a custom scalar's number and throws for its object or
 * list. So the literal is printed instead. All schemas of a process share that resolver, and no option replaces it, so
 * it is swapped for the length of this synchronous call.
 */
export function introspect(schema: GraphQLSchema, body: string): ExecutionResult {
  const { query, variables } = JSON.parse(body);
  const field = __InputValue.getFields().defaultValue;
  if (!field) throw new Error("graphql has no __InputValue.defaultValue.");
  const { resolve } = field;
  field.resolve = (input: GraphQLInputField, ...rest) => {
    const literal = input.defaultValue === undefined ? undefined : input.astNode?.defaultValue;
    return literal ? print(literal) : resolve?.(input, ...rest);
  };
  try {
    return executeSync({ schema, document: parse(query), variableValues: variables });
  } finally {
    field.resolve = resolve;
  }
}
