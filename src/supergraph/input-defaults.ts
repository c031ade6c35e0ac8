/** The defaults of input fields and of directives' arguments, which a location applies itself where they are its own. */
import {
  type ConstValueNode,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
} from "graphql";
import { append } from "../base/append.ts";
import { printLiteral } from "./literal.ts";
import type { Location } from "./model.ts";

export type InputPosition = GraphQLArgument | GraphQLInputField;

/** The types that can occur in what a location is given by clients. */
export function inputTypesAt({ types, directives }: Location, schema: GraphQLSchema): Set<GraphQLNamedType> {
  const found = new Set<GraphQLNamedType>();
  const add = ({ type }: InputPosition): void => void found.add(getNamedType(type));
  for (const at of types.values()) {
    const type = schema.getType(at.type);
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    for (const [name, field] of at.fields) if (field.arguments.size > 0) type.getFields()[name]?.args.forEach(add);
  }
  for (const name of directives.keys()) schema.getDirective(name)?.args.forEach(add);
  // The loop also meets the types that it adds.
  for (const type of found) if (isInputObjectType(type)) Object.values(type.getFields()).forEach(add);
  return found;
}

/** The input fields and directives' arguments that a location can be given and that have a default, by coordinate. */
export function defaultedInputsAt(location: Location, schema: GraphQLSchema): Map<string, InputPosition> {
  const inputs = new Map<string, InputPosition>();
  const add = (coordinate: string, input: InputPosition): void => {
    if (input.astNode?.defaultValue) inputs.set(coordinate, input);
  };
  for (const type of inputTypesAt(location, schema))
    if (isInputObjectType(type))
      for (const field of Object.values(type.getFields())) add(`${type}.${field.name}`, field);
  for (const name of location.directives.keys())
    for (const argument of schema.getDirective(name)?.args ?? []) add(`@${name}(${argument.name}:)`, argument);
  return inputs;
}

/** Those that several locations have, and so may differ in, each with the names of those locations. */
export function sharedDefaults(locations: Iterable<Location>, schema: GraphQLSchema): [string, string[]][] {
  const having = new Map<string, string[]>();
  for (const location of locations)
    for (const coordinate of defaultedInputsAt(location, schema).keys()) append(having, coordinate, location.name);
  return [...having].filter(([, names]) => names.length > 1);
}

/** `1` equals `1.0` and `[1]` where the type says so. A custom scalar's literals are compared digit by digit. */
export function isSameValue(one: ConstValueNode, other: ConstValueNode, type: GraphQLInputType): boolean {
  return canonical(one, type) === canonical(other, type);
}

function canonical(value: ConstValueNode, wrapped: GraphQLInputType): string {
  const type = getNullableType(wrapped);
  if (isListType(type) && value.kind !== Kind.NULL)
    return `[${(value.kind === Kind.LIST ? value.values : [value]).map((item) => canonical(item, type.ofType))}]`;
  if (isInputObjectType(type) && value.kind === Kind.OBJECT) {
    const members = value.fields.map(({ name, value }) => {
      const field = type.getFields()[name.value];
      return `${name.value}:${field ? canonical(value, field.type) : printLiteral(value)}`;
    });
    return `{${members.sort()}}`;
  }
  if (value.kind !== Kind.INT && value.kind !== Kind.FLOAT) return printLiteral(value);
  const { name } = getNamedType(type);
  return name === "Float" ? String(Number(value.value)) : name === "ID" ? `"${value.value}"` : value.value;
}
