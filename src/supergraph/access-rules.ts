/**
 * Which access rules guard a field. They are asked as fields are collected for each concrete type, so no alias,
 * fragment or interface gets round one.
 */
import {
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  getNamedType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import type { AccessRule, Supergraph } from "./model.ts";

/**
 * Those on the field, on the type that it returns and on the type that has it, and the same for those types' interfaces.
 * A field of an interface is guarded by all that guard it in any of the interface's types. A relation has the rules of
 * its foreign key too, which its target's key would give away.
 */
export function rulesOn(
  supergraph: Supergraph,
  parent: GraphQLObjectType | GraphQLInterfaceType,
  field: GraphQLField<unknown, unknown>,
): AccessRule[] {
  const { schema, access } = supergraph;
  const isRoot = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].some(
    (root) => root?.name === parent.name,
  );
  if (isRoot && field.name.startsWith("__")) return [];
  // The whole schema has the interfaces and types that the client's lacks.
  const whole = schema.getType(parent.name);
  if (!isObjectType(whole) && !isInterfaceType(whole)) return [];
  const types = [whole, ...(isInterfaceType(whole) ? schema.getPossibleTypes(whole) : [])];
  const coordinates = types.flatMap((type) => {
    const owners = withInterfaces(type);
    return [field.name, ...foreignKeys(supergraph, owners, field.name)].flatMap((name) => [
      ...withInterfaces(getNamedType((type.getFields()[name] ?? field).type)),
      ...owners.flatMap((owner) => [owner, `${owner}.${name}`]),
    ]);
  });
  return coordinates.flatMap((coordinate) => access.get(coordinate) ?? []);
}

function withInterfaces(type: GraphQLNamedType): string[] {
  return [type, ...(isObjectType(type) || isInterfaceType(type) ? type.getInterfaces() : [])].map(String);
}

function foreignKeys({ locations }: Supergraph, owners: readonly string[], field: string): string[] {
  return [...locations.values()].flatMap(({ types }) =>
    owners.flatMap((owner) => types.get(owner)?.fields.get(field)?.relation?.field ?? []),
  );
}
