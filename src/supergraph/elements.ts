/** A walk over the parts of a schema document that have a coordinate. It is many times quicker than graphql's `visit`. */
import {
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type SchemaDefinitionNode,
  type SchemaExtensionNode,
  type TypeDefinitionNode,
  type TypeExtensionNode,
} from "graphql";

export type ElementNode =
  | SchemaDefinitionNode
  | SchemaExtensionNode
  | DirectiveDefinitionNode
  | TypeDefinitionNode
  | TypeExtensionNode
  | FieldDefinitionNode
  | InputValueDefinitionNode
  | EnumValueDefinitionNode;

/** Returns the node to keep, of the same kind, or nothing to remove it. The schema's coordinate is the empty string. */
export type ElementMapper = (node: ElementNode, coordinate: string) => ElementNode | undefined;

/** Maps each element before those inside it. Operations and fragments are dropped. */
export function mapElements(document: DocumentNode, mapper: ElementMapper): DocumentNode {
  const each = <Node extends ElementNode>(nodes: readonly Node[], at: (node: Node) => string): Node[] => {
    const kept: Node[] = [];
    for (const node of nodes) {
      const coordinate = at(node);
      const mapped = mapper(node, coordinate);
      // A mapper keeps the kind, and so does `inside`.
      if (mapped) kept.push(inside(mapped, coordinate) as Node);
    }
    return kept;
  };
  const inside = (node: ElementNode, parent: string): ElementNode => {
    const member = ({ name }: { name: { value: string } }): string => `${parent}.${name.value}`;
    switch (node.kind) {
      case Kind.OBJECT_TYPE_DEFINITION:
      case Kind.OBJECT_TYPE_EXTENSION:
      case Kind.INTERFACE_TYPE_DEFINITION:
      case Kind.INTERFACE_TYPE_EXTENSION:
        return { ...node, fields: each(node.fields ?? [], member) };
      case Kind.INPUT_OBJECT_TYPE_DEFINITION:
      case Kind.INPUT_OBJECT_TYPE_EXTENSION:
        return { ...node, fields: each(node.fields ?? [], member) };
      case Kind.ENUM_TYPE_DEFINITION:
      case Kind.ENUM_TYPE_EXTENSION:
        return { ...node, values: each(node.values ?? [], member) };
      case Kind.FIELD_DEFINITION:
      case Kind.DIRECTIVE_DEFINITION:
        if (!node.arguments?.length) return node;
        return { ...node, arguments: each(node.arguments, ({ name }) => `${parent}(${name.value}:)`) };
      default:
        return node;
    }
  };
  return { kind: Kind.DOCUMENT, definitions: each(document.definitions.filter(isElement), coordinateOf) };
}

function isElement(node: DefinitionNode): node is DefinitionNode & ElementNode {
  return (
    isTypeDefinitionNode(node) ||
    isTypeExtensionNode(node) ||
    node.kind === Kind.DIRECTIVE_DEFINITION ||
    node.kind === Kind.SCHEMA_DEFINITION ||
    node.kind === Kind.SCHEMA_EXTENSION
  );
}

function coordinateOf(node: ElementNode): string {
  if (!("name" in node)) return "";
  return node.kind === Kind.DIRECTIVE_DEFINITION ? `@${node.name.value}` : node.name.value;
}
