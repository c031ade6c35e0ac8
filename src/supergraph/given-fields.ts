/** Locations that do not resolve a field wherever they have its type, but only where a path or a resolver gives it. */
import { type FieldNode, type GraphQLSchema, Kind } from "graphql";
import { parseFieldSet } from "./field-set.ts";
import type { FieldAt, FieldSet, Location, TypeAt } from "./model.ts";

/** Makes a location such a one: all of its fields become external, but for those of its roots and its relations. */
export function onlyWhereGiven(location: Location, schema: GraphQLSchema): Location {
  const roots = [schema.getQueryType()?.name, schema.getMutationType()?.name];
  const types = new Map<string, TypeAt>();
  for (const [type, at] of location.types) {
    const fields = new Map<string, FieldAt>();
    for (const [name, field] of at.fields)
      fields.set(name, roots.includes(type) || field.relation ? field : { ...field, external: true });
    types.set(type, { ...at, fields });
  }
  return { ...location, types };
}

/**
 * What is left of a provision without the fields that its location no longer resolves, as after an `@override`.
 * `resultOf` gives the named type of each field that it does.
 */
export function resolvedPart(
  set: FieldSet,
  type: string,
  resultOf: (type: string, field: string) => string | undefined,
): FieldSet {
  const selections = fieldNodesOf(set).flatMap((node) => {
    const result = resultOf(type, node.name.value);
    if (result === undefined) return [];
    return node.selectionSet ? { ...node, selectionSet: resolvedPart(node.selectionSet, result, resultOf) } : node;
  });
  // GraphQL has no empty selection.
  return selections.length > 0 ? { kind: Kind.SELECTION_SET, selections } : parseFieldSet("__typename");
}

/**
 * A resolver that gives only some fields is a place of its own, which has just those. So the planner chooses among one
 * location's resolvers as it does among locations. The type's first place keeps the other resolvers.
 */
export function placesIn(at: TypeAt): [TypeAt, ...TypeAt[]] {
  if (!at.resolvers.some(({ gives }) => gives)) return [at];
  const partial = at.resolvers.flatMap((resolver) => {
    if (!resolver.gives) return [];
    const fields = new Map<string, FieldAt>();
    for (const { name, selectionSet } of fieldNodesOf(resolver.gives)) {
      const field = at.fields.get(name.value);
      if (field) fields.set(name.value, { ...field, external: false, provides: selectionSet });
    }
    return { ...at, fields, resolvers: [resolver] };
  });
  return [{ ...at, resolvers: at.resolvers.filter(({ gives }) => !gives) }, ...partial];
}

const fieldNodesOf = ({ selections }: FieldSet): FieldNode[] => selections.filter((node) => node.kind === Kind.FIELD);
