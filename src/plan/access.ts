/**
 * Which access rules guard a field. They are asked as fields are collected for each concrete type, so no alias,
 * fragment or interface gets round one.
 */
import {
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import type { AccessRule, Supergraph } from "../supergraph/model.ts";
import { type Operation, Selections } from "../supergraph/selection.ts";
import type { ValidOperation } from "./operation.ts";

/**
 * Those on the field, on the type that it returns and on the type that has it, and the same for that type's interfaces.
 * A field of an interface is guarded by all that guard it in any of the interface's types.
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
  const coordinates = types.flatMap((type) => [
    getNamedType((type.getFields()[field.name] ?? field).type).name,
    ...[type, ...type.getInterfaces()].flatMap(({ name }) => [name, `${name}.${field.name}`]),
  ]);
  return coordinates.flatMap((coordinate) => {
    const rule = access?.get(coordinate);
    return rule ? [rule] : [];
  });
}

/** The distinct rules that an operation may meet, however its conditions are set. */
export function rulesMetBy(
  supergraph: Supergraph,
  api: GraphQLSchema,
  { node, fragments }: ValidOperation,
): AccessRule[] {
  if (!supergraph.access?.size) return [];
  const rules = new Map<string, AccessRule>();
  const denies: Operation["denies"] = (parent, field) => {
    for (const rule of rulesOn(supergraph, parent, field)) rules.set(JSON.stringify(rule), rule);
    return false;
  };
  new Selections(api, { fragments, includes: () => true, denies }).collect(
    api.getRootType(node.operation)?.name ?? "",
    [node.selectionSet],
  );
  return [...rules.values()];
}
