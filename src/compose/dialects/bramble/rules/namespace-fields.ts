import type { DiagnosticInit } from "../../../diagnostic.ts";
import { type FieldElement, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { isNonNull, listDepth, namedType } from "../../../source/type-nodes.ts";
import { isBoundary } from "../boundaries.ts";
import { isNamespace, isRoot, returnsNamespace } from "../namespaces.ts";

/** A namespace has no data, so the way to it from a root cannot fail, fork or take arguments. */
export function* namespaceFields(source: SourceSchema): Iterable<DiagnosticInit> {
  if (source.typesWith("namespace").length === 0) return;
  for (const type of source.types.values()) {
    if (isNamespace(type) && (isBoundary(type) || isRoot(type))) {
      const message = `${type.name} is a ${isRoot(type) ? "root" : "boundary"} type, so it cannot be a namespace. Remove @namespace.`;
      yield { code: "NAMESPACE_INVALID", message, coordinate: type.coordinate, sites: [siteOf(type)] };
      continue;
    }
    for (const field of type.fields.values()) {
      const reason = returnsNamespace(field) && whyInvalid(field);
      if (!reason) continue;
      const message = `${field.coordinate} returns a namespace, so ${reason}`;
      yield { code: "NAMESPACE_INVALID", message, coordinate: field.coordinate, sites: [siteOf(field)] };
    }
  }
}

function whyInvalid({ parent, node, arguments: inputs }: FieldElement): string | undefined {
  if (!isRoot(parent) && !isNamespace(parent)) return "it must be on a root or on another namespace. Move it there.";
  if (inputs.size > 0) return "it cannot have arguments. Move them to the fields inside.";
  if (!isNonNull(node.type) || listDepth(node.type) > 0)
    return `it cannot be nullable or a list. Make its type ${namedType(node.type)}!.`;
  return undefined;
}
