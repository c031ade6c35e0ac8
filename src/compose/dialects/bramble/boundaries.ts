/** Boundary types, and the queries that resolve them. */
import { getNamedType, isLeafType } from "graphql";
import type { Fault } from "../../diagnostic.ts";
import { resolverByField } from "../../resolvers.ts";
import {
  directiveOf,
  type FieldElement,
  needsValue,
  type Source,
  siteOf,
  sitesOf,
  type TypeElement,
} from "../../source.ts";
import { listDepth, namedType } from "../../type-nodes.ts";

export function keyOf(source: Source): string {
  return source.input.boundaryKey ?? "id";
}

export function isBoundary(type: TypeElement | undefined): boolean {
  return type?.kind === "object" && directiveOf(type, "boundary") !== undefined;
}

function resultOf({ source, node }: FieldElement): TypeElement | undefined {
  return source.types.get(namedType(node.type));
}

/** The one resolver of older services: `node(id: ID!): Node`. */
export function nodeField(source: Source): FieldElement | undefined {
  const field = source.types.get(source.roots.query)?.fields.get("node");
  const result = field && resultOf(field);
  const fits = result?.name === "Node" && result.kind === "interface" && field?.arguments.size === 1;
  return fits && listDepth(field.node.type) === 0 ? field : undefined;
}

/** A boundary object has the key field, which is a plain leaf. */
export function* boundaryKeys(source: Source): Iterable<Fault> {
  const key = keyOf(source);
  for (const type of source.typesWith("boundary").filter(isBoundary)) {
    const field = type.fields.get(key);
    if (field && isLeafType(getNamedType(field.type)) && ![...field.arguments.values()].some(needsValue)) continue;
    yield {
      code: "KEY_INVALID_FIELDS",
      message: `${type.name} is a boundary type, so it needs the key field ${key}, a scalar that requires no arguments. Add ${key}: ID!, or set boundaryKey.`,
      coordinate: type.coordinate,
      sites: [siteOf(field ?? type)],
    };
  }
}

/** A boundary query is a root field from one key to one boundary object, or from a list to a list. A type has one. */
export function* boundaryQueries(source: Source): Iterable<Fault> {
  const byType = new Map<string, FieldElement>();
  for (const field of source.fieldsWith("boundary")) {
    const { coordinate } = field;
    const fault = (code: string, problem: string, fields = [field]): Fault => ({
      code,
      message: `${coordinate} is a boundary query, ${problem}`,
      coordinate,
      sites: sitesOf(fields),
    });
    const [argument] = field.arguments.values();
    const type = namedType(field.node.type);
    const earlier = byType.get(type);
    if (field.parent.name !== source.roots.query) {
      yield fault(
        "RESOLVER_INVALID_FIELD",
        "so it must be a field of the query root. Move it there, or remove @boundary.",
      );
    } else if (!argument || field.arguments.size > 1 || !isLeafType(getNamedType(argument.type))) {
      yield fault(
        "RESOLVER_INVALID_FIELD",
        `so it must have exactly one argument, which takes the ${keyOf(source)} as it is. Change its arguments, or remove @boundary.`,
      );
    } else if (!isBoundary(resultOf(field))) {
      yield fault(
        "RESOLVER_INVALID_FIELD",
        `but ${type} is no boundary object. Return one, or mark ${type} with @boundary.`,
      );
    } else if (listDepth(argument.node.type) !== listDepth(field.node.type) || listDepth(field.node.type) > 1) {
      yield fault(
        "RESOLVER_LIST_MISMATCH",
        `but it takes ${argument.type} and returns ${field.type}. Take one key and return one object, or take a list and return a list.`,
      );
    } else if (earlier) {
      yield fault(
        "RESOLVER_DUPLICATE",
        `but ${earlier.coordinate} already resolves ${type}. Keep @boundary on one of them.`,
        [earlier, field],
      );
    } else byType.set(type, field);
  }
}

export function lowerBoundaries(source: Source): void {
  const serve = (type: TypeElement | undefined, field: FieldElement | undefined): void => {
    const [argument] = field?.arguments.values() ?? [];
    if (argument && type?.resolvers.length === 0) type.resolvers.push(resolverByField(argument, keyOf(source)));
  };
  for (const field of source.fieldsWith("boundary")) serve(resultOf(field), field);
  const node = nodeField(source);
  for (const type of source.typesWith("boundary"))
    if (isBoundary(type) && type.interfaces.includes("Node")) serve(type, node);
}
