/**
 * Two mistakes in a schema's constants that graphql-js and Apollo's composer both let by, so that services in use have
 * them: an enum value in quotes, and an input object that lacks a required field.
 */
import {
  type ConstValueNode,
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isRequiredInputField,
  Kind,
} from "graphql";
import { valueFromAST } from "../../base/graphql-versions.ts";

/** The value with its enum values out of their quotes. */
export function unquoted(value: ConstValueNode, type: GraphQLInputType): ConstValueNode {
  const named = getNamedType(type);
  if (value.kind === Kind.LIST) return { ...value, values: value.values.map((item) => unquoted(item, type)) };
  if (value.kind === Kind.STRING && isEnumType(named) && named.getValue(value.value))
    return { kind: Kind.ENUM, value: value.value, loc: value.loc };
  if (value.kind !== Kind.OBJECT || !isInputObjectType(named)) return value;
  const fields = value.fields.map((field) => {
    const inner = named.getFields()[field.name.value]?.type;
    return inner ? { ...field, value: unquoted(field.value, inner) } : field;
  });
  return { ...value, fields };
}

/** Whether an input object in the value lacks a required field. */
export function isIncomplete(value: ConstValueNode, type: GraphQLInputType): boolean {
  const named = getNamedType(type);
  if (value.kind === Kind.LIST) return value.values.some((item) => isIncomplete(item, type));
  if (value.kind !== Kind.OBJECT || !isInputObjectType(named)) return false;
  return Object.values(named.getFields()).some((field) => {
    const given = value.fields.find(({ name }) => name.value === field.name);
    return given ? isIncomplete(given.value, field.type) : isRequiredInputField(field);
  });
}

/** Whether the value fits its type, but for those two mistakes. */
export function fitsLoosely(value: ConstValueNode, wrapped: GraphQLInputType): boolean {
  const type = getNullableType(wrapped);
  if (value.kind === Kind.NULL) return type === wrapped;
  if (isListType(type))
    return (value.kind === Kind.LIST ? value.values : [value]).every((item) => fitsLoosely(item, type.ofType));
  if (!isInputObjectType(type) || type.isOneOf) return valueFromAST(unquoted(value, type), type) !== undefined;
  if (value.kind !== Kind.OBJECT) return false;
  return value.fields.every(({ name, value: inner }, index) => {
    const field = type.getFields()[name.value];
    const isRepeated = value.fields.findIndex((other) => other.name.value === name.value) < index;
    return field !== undefined && !isRepeated && fitsLoosely(inner, field.type);
  });
}

/** What the writer of a default meant. An incomplete one means nothing. */
export function meantDefault(value: ConstValueNode | undefined, type: GraphQLInputType): ConstValueNode | undefined {
  return value && !isIncomplete(value, type) ? unquoted(value, type) : undefined;
}
