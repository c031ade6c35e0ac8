import { Kind, type TypeDefinitionNode, type TypeExtensionNode } from "graphql";
import type { TypeKind } from "../source/source-schema.ts";

/** As a message names them. */
export const KIND_NAMES: Readonly<Record<TypeKind, string>> = {
  object: "an object",
  interface: "an interface",
  union: "a union",
  enum: "an enum",
  input: "an input object",
  scalar: "a scalar",
};

const DEFINITION_KINDS = {
  object: Kind.OBJECT_TYPE_DEFINITION,
  interface: Kind.INTERFACE_TYPE_DEFINITION,
  union: Kind.UNION_TYPE_DEFINITION,
  enum: Kind.ENUM_TYPE_DEFINITION,
  input: Kind.INPUT_OBJECT_TYPE_DEFINITION,
  scalar: Kind.SCALAR_TYPE_DEFINITION,
} as const;

const KINDS: Readonly<Record<(TypeDefinitionNode | TypeExtensionNode)["kind"], TypeKind>> = {
  [Kind.OBJECT_TYPE_DEFINITION]: "object",
  [Kind.OBJECT_TYPE_EXTENSION]: "object",
  [Kind.INTERFACE_TYPE_DEFINITION]: "interface",
  [Kind.INTERFACE_TYPE_EXTENSION]: "interface",
  [Kind.UNION_TYPE_DEFINITION]: "union",
  [Kind.UNION_TYPE_EXTENSION]: "union",
  [Kind.ENUM_TYPE_DEFINITION]: "enum",
  [Kind.ENUM_TYPE_EXTENSION]: "enum",
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: "input",
  [Kind.INPUT_OBJECT_TYPE_EXTENSION]: "input",
  [Kind.SCALAR_TYPE_DEFINITION]: "scalar",
  [Kind.SCALAR_TYPE_EXTENSION]: "scalar",
};

export function kindOf(node: TypeDefinitionNode | TypeExtensionNode): TypeKind {
  return KINDS[node.kind];
}

export function asDefinition(node: TypeDefinitionNode | TypeExtensionNode): TypeDefinitionNode {
  // An extension has the properties of its definition, less the optional description.
  return { ...node, kind: DEFINITION_KINDS[kindOf(node)] } as TypeDefinitionNode;
}
