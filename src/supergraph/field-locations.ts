/** Says where the fields that a client can see come from. */
import { type GraphQLSchema, isInterfaceType, isObjectType } from "graphql";
import type { Supergraph } from "./model.ts";

/** By coordinate, the locations that resolve each field of the API schema. */
export function fieldLocations({ locations }: Supergraph, api: GraphQLSchema): Record<string, string[]> {
  const found: Record<string, string[]> = {};
  for (const type of Object.values(api.getTypeMap())) {
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    const interfaces = type.getInterfaces().map(({ name }) => name);
    for (const name of Object.keys(type.getFields())) {
      const names = [...locations.values()].flatMap(({ name: location, types }) => {
        const standIn = interfaces.map((one) => types.get(one)).find((at) => at?.kind === "interfaceObject");
        const field = (types.get(type.name) ?? standIn)?.fields.get(name);
        return field && !field.external ? (field.relation?.location ?? location) : [];
      });
      if (names.length > 0) found[`${type.name}.${name}`] = [...new Set(names)];
    }
  }
  return found;
}
