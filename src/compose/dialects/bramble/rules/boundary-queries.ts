import { getNamedType, isLeafType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { type FieldElement, type SourceSchema, sitesOf } from "../../../source/source-schema.ts";
import { listDepth, namedType } from "../../../source/type-nodes.ts";
import { isBoundary, keyOf, resultOf } from "../boundaries.ts";

/** A boundary query is a root field from one key to one boundary object, or from a list to a list. A type has one. */
export function* boundaryQueries(source: SourceSchema): Iterable<DiagnosticInit> {
  const byType = new Map<string, FieldElement>();
  for (const field of source.fieldsWith("boundary")) {
    const { coordinate } = field;
    const diagnostic = (code: string, reason: string, fields = [field]): DiagnosticInit => ({
      code,
      message: `${coordinate} is a boundary query, ${reason}`,
      coordinate,
      sites: sitesOf(fields),
    });
    const [argument] = field.arguments.values();
    const type = namedType(field.node.type);
    const earlier = byType.get(type);
    if (field.parent.name !== source.roots.query) {
      yield diagnostic(
        "RESOLVER_INVALID_FIELD",
        "so it must be a field of the query root. Move it there, or remove @boundary.",
      );
    } else if (!argument || field.arguments.size > 1 || !isLeafType(getNamedType(argument.type))) {
      yield diagnostic(
        "RESOLVER_INVALID_FIELD",
        `so it must have exactly one argument, which takes the ${keyOf(source)} as it is. Change its arguments, or remove @boundary.`,
      );
    } else if (!isBoundary(resultOf(field))) {
      yield diagnostic(
        "RESOLVER_INVALID_FIELD",
        `but ${type} is no boundary object. Return one, or mark ${type} with @boundary.`,
      );
    } else if (listDepth(argument.node.type) !== listDepth(field.node.type) || listDepth(field.node.type) > 1) {
      yield diagnostic(
        "RESOLVER_LIST_MISMATCH",
        `but it takes ${argument.type} and returns ${field.type}. Take one key and return one object, or take a list and return a list.`,
      );
    } else if (earlier) {
      yield diagnostic(
        "RESOLVER_DUPLICATE",
        `but ${earlier.coordinate} already resolves ${type}. Keep @boundary on one of them.`,
        [earlier, field],
      );
    } else byType.set(type, field);
  }
}
