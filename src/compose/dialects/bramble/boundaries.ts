import { resolverByField } from "../../source/resolvers.ts";
import { directiveOf, type FieldElement, type SourceSchema, type TypeElement } from "../../source/source-schema.ts";
import { listDepth, namedType } from "../../source/type-nodes.ts";

export function keyOf(source: SourceSchema): string {
  return source.input.boundaryKey ?? "id";
}

export function isBoundary(type: TypeElement | undefined): boolean {
  return type?.kind === "object" && directiveOf(type, "boundary") !== undefined;
}

export function resultOf({ source, node }: FieldElement): TypeElement | undefined {
  return source.types.get(namedType(node.type));
}

/** The one resolver of older services: `node(id: ID!): Node`. */
export function nodeField(source: SourceSchema): FieldElement | undefined {
  const field = source.types.get(source.roots.query)?.fields.get("node");
  const result = field && resultOf(field);
  const fits = result?.name === "Node" && result.kind === "interface" && field?.arguments.size === 1;
  return fits && listDepth(field.node.type) === 0 ? field : undefined;
}

export function lowerBoundaries(source: SourceSchema): void {
  const serve = (type: TypeElement | undefined, field: FieldElement | undefined): void => {
    const [argument] = field?.arguments.values() ?? [];
    if (argument && type?.resolvers.length === 0) type.resolvers.push(resolverByField(argument, keyOf(source)));
  };
  for (const field of source.fieldsWith("boundary")) serve(resultOf(field), field);
  const node = nodeField(source);
  for (const type of source.typesWith("boundary"))
    if (isBoundary(type) && type.interfaces.includes("Node")) serve(type, node);
}
