/** Type references as syntax, which needs no schema and so compares across locations. */
import {
  type DefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NamedTypeNode,
  type NameNode,
  specifiedScalarTypes,
  type TypeNode,
} from "graphql";

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

export function namedTypeNode(name: string): NamedTypeNode {
  return { kind: Kind.NAMED_TYPE, name: nameNode(name) };
}

export function namedType(type: TypeNode): string {
  return type.kind === Kind.NAMED_TYPE ? type.name.value : namedType(type.type);
}

export function listDepth(type: TypeNode): number {
  return type.kind === Kind.NAMED_TYPE ? 0 : listDepth(type.type) + (type.kind === Kind.LIST_TYPE ? 1 : 0);
}

export function isSameType(a: TypeNode, b: TypeNode): boolean {
  if (a.kind === Kind.NAMED_TYPE) return b.kind === a.kind && a.name.value === b.name.value;
  return b.kind === a.kind && isSameType(a.type, b.type);
}

export function isNonNull(type: TypeNode): boolean {
  return type.kind === Kind.NON_NULL_TYPE;
}

/** The names of the types that a location defines, and the built-in ones. */
export function typeNamesIn(definitions: readonly DefinitionNode[]): Set<string> {
  const nodes = definitions.filter((node) => isTypeDefinitionNode(node) || isTypeExtensionNode(node));
  return new Set([...specifiedScalarTypes.map(({ name }) => name), ...nodes.map(({ name }) => name.value)]);
}
