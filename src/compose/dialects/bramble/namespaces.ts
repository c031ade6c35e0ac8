import { directiveOf, type FieldElement, type TypeElement } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";

export function isNamespace(type: TypeElement | undefined): boolean {
  return type !== undefined && directiveOf(type, "namespace") !== undefined;
}

export function isRoot({ source, name }: TypeElement): boolean {
  return Object.values(source.roots).includes(name);
}

export function returnsNamespace({ source, node }: FieldElement): boolean {
  return isNamespace(source.types.get(namedType(node.type)));
}
