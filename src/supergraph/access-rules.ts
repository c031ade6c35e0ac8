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

/** Whether every client that passes all of `held` passes `needed`. */
export function implies(held: readonly AccessRule[], needed: AccessRule): boolean {
  const rules = held.filter(({ needs }) => needs === needed.needs);
  // Even a rule that names no scope asks for a token.
  if (needed.needs === "scopes" && rules.length === 0) return false;
  const wanted = new Set(needed.anyOf.flat());
  const fails = (names: readonly string[]): boolean =>
    !needed.anyOf.some((set) => set.every((name) => names.includes(name)));
  // The least that a client can have of `wanted`, by each way to pass the rules so far that still fails `needed`.
  let failing: (readonly string[])[] = fails([]) ? [[]] : [];
  for (const { anyOf } of rules) {
    const grown = failing.flatMap((names) =>
      anyOf.map((set) => [...new Set([...names, ...set.filter((name) => wanted.has(name))])].sort()),
    );
    failing = [...new Map(grown.filter(fails).map((names) => [JSON.stringify(names), names])).values()];
  }
  return failing.length === 0;
}
