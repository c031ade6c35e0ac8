/** The arguments that a key, a requirement or a map gives to a field that it selects. */
import {
  type ArgumentNode,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLSchema,
  isRequiredArgument,
  Kind,
  TypeInfo,
  UniqueInputFieldNamesRule,
  ValidationContext,
  type ValueNode,
  ValuesOfCorrectTypeRule,
  visit,
  visitInParallel,
  visitWithTypeInfo,
} from "graphql";
import { valueFromAST } from "../../base/graphql-versions.ts";

/** Says what is wrong with them: each must be defined, constant and of its type, and none that is required missing. */
export function* whyArgumentsInvalid(
  schema: GraphQLSchema,
  coordinate: string,
  field: Pick<GraphQLField<unknown, unknown>, "args">,
  given: readonly ArgumentNode[],
): Iterable<string> {
  const seen = new Set<string>();
  for (const { name, value } of given) {
    const argument = field.args.find((candidate) => candidate.name === name.value);
    const place = `${coordinate}(${name.value}:)`;
    if (!argument) yield `${coordinate} has no argument ${name.value}. Remove it, or correct its name.`;
    else if (seen.has(name.value)) yield `${place} is given twice. Remove one.`;
    else
      for (const reason of whyValueInvalid(schema, value, argument.type))
        yield `${place} gets a wrong value. ${reason}`;
    seen.add(name.value);
  }
  for (const argument of field.args) {
    if (!isRequiredArgument(argument) || seen.has(argument.name)) continue;
    yield `${coordinate} needs the argument ${argument.name}: ${argument.type}. Give it a constant.`;
  }
}

/** Why a literal is no constant of this type. */
export function whyValueInvalid(schema: GraphQLSchema, value: ValueNode, type: GraphQLInputType): string[] {
  // Nearly every value is one plain literal that fits, and setting up a visit costs far more than this.
  if (value.kind !== Kind.LIST && value.kind !== Kind.OBJECT && valueFromAST(value, type) !== undefined) return [];
  const reasons: string[] = [];
  const typeInfo = new TypeInfo(schema, type);
  const context = new ValidationContext(schema, { kind: Kind.DOCUMENT, definitions: [] }, typeInfo, ({ message }) => {
    reasons.push(message);
  });
  const variables = {
    Variable: ({ name }: { name: { value: string } }): void => {
      reasons.push(`Write a constant in place of the variable $${name.value}.`);
    },
  };
  const rules = [variables, ValuesOfCorrectTypeRule(context), UniqueInputFieldNamesRule(context)];
  visit(value, visitWithTypeInfo(typeInfo, visitInParallel(rules)));
  return reasons;
}
