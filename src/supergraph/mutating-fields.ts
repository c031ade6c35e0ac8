import { type GraphQLSchema, getNamedType, isAbstractType, isInterfaceType, isObjectType } from "graphql";

/** The names of the fields that may give the mutation root, as a payload's may. Through one, a query can mutate. */
export function fieldsLeadingToMutations(schema: GraphQLSchema): string[] {
  const root = schema.getMutationType();
  if (!root) return [];
  const names = Object.values(schema.getTypeMap())
    .flatMap((type) => (isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : []))
    .flatMap(({ name, type }) => {
      const named = getNamedType(type);
      return named === root || (isAbstractType(named) && schema.isSubType(named, root)) ? name : [];
    });
  return [...new Set(names)];
}
