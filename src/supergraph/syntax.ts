/** Facts of GraphQL's syntax that both the composer and the supergraph's readers need. */
import {
  type ConstDirectiveNode,
  DirectiveLocation,
  type InputValueDefinitionNode,
  Kind,
  type TypeNode,
  type ValueNode,
  valueFromASTUntyped,
} from "graphql";
import { print } from "../base/graphql-versions.ts";

/** The places of an operation where a directive can stand. */
export const IN_OPERATIONS: ReadonlySet<string> = new Set([
  DirectiveLocation.QUERY,
  DirectiveLocation.MUTATION,
  DirectiveLocation.SUBSCRIPTION,
  DirectiveLocation.FIELD,
  DirectiveLocation.FRAGMENT_DEFINITION,
  DirectiveLocation.FRAGMENT_SPREAD,
  DirectiveLocation.INLINE_FRAGMENT,
  DirectiveLocation.VARIABLE_DEFINITION,
]);

/** As graphql's `print`, without the cost of its visitor. */
export function printType(type: TypeNode): string {
  if (type.kind === Kind.NAMED_TYPE) return type.name.value;
  return type.kind === Kind.LIST_TYPE ? `[${printType(type.type)}]` : `${printType(type.type)}!`;
}

/** As graphql's `print`, whose visitor the commonest values do without. */
export function printValue(value: ValueNode): string {
  const isBare =
    value.kind === Kind.INT || value.kind === Kind.FLOAT || value.kind === Kind.ENUM || value.kind === Kind.BOOLEAN;
  return isBare ? String(value.value) : print(value);
}

const NO_ARGUMENTS: ReadonlyMap<string, never> = new Map<string, never>();

/** Each argument's default as text, as the model holds a field's arguments. */
export function defaultsOf(
  nodes: readonly InputValueDefinitionNode[] | undefined,
): ReadonlyMap<string, string | undefined> {
  if (!nodes?.length) return NO_ARGUMENTS;
  const defaults = new Map<string, string | undefined>();
  for (const { name, defaultValue } of nodes) defaults.set(name.value, defaultValue && printValue(defaultValue));
  return defaults;
}

/** A directive's arguments as plain values. */
export function valuesOf(directive: ConstDirectiveNode): Record<string, unknown> {
  const values: Record<string, unknown> = Object.create(null);
  for (const { name, value } of directive.arguments ?? []) values[name.value] = valueFromASTUntyped(value);
  return values;
}
