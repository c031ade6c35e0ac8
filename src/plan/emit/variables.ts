/** Describes the client's variables as plain data, so that they can be coerced without a schema. */
import {
  type GraphQLEnumType,
  type GraphQLInputObjectType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isEnumType,
  isInputObjectType,
  typeFromAST,
  type VariableDefinitionNode,
} from "graphql";
import { isRequired } from "../../supergraph/type-text.ts";
import type { InputField, InputType, Plan } from "../plan.ts";

/** `conditions` are the variables of `@skip` and `@include`, which cannot be null in spite of a default. `shaped` are the reply's enums. */
export function describeVariables(
  api: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  conditions: readonly string[],
  shaped: Iterable<GraphQLEnumType>,
): Pick<Plan, "variables" | "inputTypes" | "enums"> {
  const enums = new Set(shaped);
  const objects = new Set<GraphQLInputObjectType>();
  const note = (type: GraphQLType | undefined): string => {
    const named = getNamedType(type);
    if (isEnumType(named)) enums.add(named);
    if (isInputObjectType(named)) objects.add(named);
    return String(type);
  };
  const variables = definitions.map(({ variable: { name }, type: node, defaultValue }): InputField => {
    const type = note(typeFromAST(api, node));
    const strict = conditions.includes(name.value) && !isRequired(type) && defaultValue !== undefined;
    return { name: name.value, type: strict ? `${type}!` : type, default: defaultValue && true };
  });
  const inputTypes: [string, InputType][] = [];
  // The loop also meets the types that it adds.
  for (const object of objects) {
    const fields = Object.values(object.getFields()).map(({ name, type, astNode }) => ({
      name,
      type: note(type),
      default: astNode?.defaultValue && (true as const),
    }));
    inputTypes.push([object.name, { fields, oneOf: object.isOneOf }]);
  }
  const values = [...enums].map((type) => [type.name, type.getValues().map(({ name }) => name)] as const);
  return { variables, inputTypes: Object.fromEntries(inputTypes), enums: Object.fromEntries(values) };
}
