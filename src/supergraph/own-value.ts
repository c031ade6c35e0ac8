import { type ConstValueNode, type GraphQLInputType, getNamedType, isInputObjectType, Kind } from "graphql";
import type { Location } from "./model.ts";

/** A value of the supergraph, with its enum values and input fields as the location calls them. */
export function ownValue(node: ConstValueNode, type: GraphQLInputType, location: Location): ConstValueNode {
  const named = getNamedType(type);
  const own = (name: string): string => location.renamed?.get(`${named}.${name}`) ?? name;
  if (node.kind === Kind.LIST) return { ...node, values: node.values.map((item) => ownValue(item, named, location)) };
  if (node.kind === Kind.ENUM) return { ...node, value: own(node.value) };
  if (node.kind !== Kind.OBJECT || !isInputObjectType(named)) return node;
  const fields = node.fields.map((field) => {
    const inner = named.getFields()[field.name.value]?.type;
    const name = { ...field.name, value: own(field.name.value) };
    return inner ? { ...field, name, value: ownValue(field.value, inner, location) } : field;
  });
  return { ...node, fields };
}
