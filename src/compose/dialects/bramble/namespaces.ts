import type { Fault } from "../../diagnostic.ts";
import { directiveOf, type FieldElement, type Source, siteOf, type TypeElement } from "../../source.ts";
import { isNonNull, listDepth, namedType } from "../../type-nodes.ts";
import { isBoundary } from "./boundaries.ts";

export function isNamespace(type: TypeElement | undefined): boolean {
  return type !== undefined && directiveOf(type, "namespace") !== undefined;
}

export function isRoot({ source, name }: TypeElement): boolean {
  return Object.values(source.roots).includes(name);
}

export function returnsNamespace({ source, node }: FieldElement): boolean {
  return isNamespace(source.types.get(namedType(node.type)));
}

/** A namespace has no data, so the way to it from a root cannot fail, fork or take arguments. */
export function* namespaceFields(source: Source): Iterable<Fault> {
  if (source.typesWith("namespace").length === 0) return;
  for (const type of source.types.values()) {
    if (isNamespace(type) && (isBoundary(type) || isRoot(type))) {
      const message = `${type.name} is a ${isRoot(type) ? "root" : "boundary"} type, so it cannot be a namespace. Remove @namespace.`;
      yield { code: "NAMESPACE_INVALID", message, coordinate: type.coordinate, sites: [siteOf(type)] };
      continue;
    }
    for (const field of type.fields.values()) {
      const problem = returnsNamespace(field) && problemOf(field);
      if (!problem) continue;
      const message = `${field.coordinate} returns a namespace, so ${problem}`;
      yield { code: "NAMESPACE_INVALID", message, coordinate: field.coordinate, sites: [siteOf(field)] };
    }
  }
}

function problemOf({ parent, node, arguments: inputs }: FieldElement): string | undefined {
  if (!isRoot(parent) && !isNamespace(parent)) return "it must be on a root or on another namespace. Move it there.";
  if (inputs.size > 0) return "it cannot have arguments. Move them to the fields inside.";
  if (!isNonNull(node.type) || listDepth(node.type) > 0)
    return `it cannot be nullable or a list. Make its type ${namedType(node.type)}!.`;
  return undefined;
}
