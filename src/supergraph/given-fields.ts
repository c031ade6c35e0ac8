/** Locations that do not resolve a field wherever they have its type, but only where a path or a resolver gives it. */
import { type FieldNode, type GraphQLSchema, Kind } from "graphql";
import type { FieldAt, FieldSet, Location, Resolver, TypeAt } from "./model.ts";
import { namedTypeOf } from "./type-text.ts";

/**
 * Makes a location such a one, whose root fields have `provides` and whose resolvers have `gives`. Those lose the fields
 * that it no longer resolves, as after an `@override`. All other fields become external.
 */
export function onlyWhereGiven(location: Location, schema: GraphQLSchema): Location {
  const roots = [schema.getQueryType()?.name, schema.getMutationType()?.name];
  const resolved = (set: FieldSet, type: string): FieldSet => ({
    kind: Kind.SELECTION_SET,
    selections: fieldNodesOf(set).flatMap((node) => {
      const field = location.types.get(type)?.fields.get(node.name.value);
      if (!field || field.external || field.relation) return [];
      return node.selectionSet
        ? { ...node, selectionSet: orTypename(resolved(node.selectionSet, namedTypeOf(field.type))) }
        : node;
    }),
  });
  // A relation may have found its resolver among the root fields.
  const rootFields = [...(location.types.get(roots[0] ?? "")?.fields ?? [])];
  const ownName = (field: string): string => location.renamed?.get(`${roots[0]}.${field}`) ?? field;
  const givenBy = ({ gives, path }: Resolver): FieldSet =>
    gives ?? rootFields.find(([name]) => ownName(name) === path[0])?.[1].provides ?? TYPENAME;

  const types = new Map<string, TypeAt>();
  for (const [type, at] of location.types) {
    const fields = new Map<string, FieldAt>();
    for (const [name, { provides, ...field }] of at.fields) {
      if (!roots.includes(type)) fields.set(name, field.relation ? field : { ...field, external: true });
      else
        fields.set(
          name,
          provides ? { ...field, provides: orTypename(resolved(provides, namedTypeOf(field.type))) } : field,
        );
    }
    const resolvers = at.resolvers.map((one) => ({ ...one, gives: orTypename(resolved(givenBy(one), type)) }));
    types.set(type, { ...at, fields, resolvers });
  }
  return { ...location, types };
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

const TYPENAME: FieldSet = {
  kind: Kind.SELECTION_SET,
  selections: [{ kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } }],
};

/** GraphQL has no empty selection. */
const orTypename = (set: FieldSet): FieldSet => (set.selections.length > 0 ? set : TYPENAME);

const fieldNodesOf = ({ selections }: FieldSet): FieldNode[] => selections.filter((node) => node.kind === Kind.FIELD);
