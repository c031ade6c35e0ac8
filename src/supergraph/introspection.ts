/** Introspection is a location of its own, so the planner and the executor need to know nothing of it. */
import { type GraphQLField, introspectionTypes, isObjectType, SchemaMetaFieldDef, TypeMetaFieldDef } from "graphql";
import { INTROSPECTION, type Location, type TypeAt } from "./model.ts";

export function introspectionLocation(queryRoot: string): Location {
  const types = [
    typeAt(queryRoot, [SchemaMetaFieldDef, TypeMetaFieldDef]),
    ...introspectionTypes.filter(isObjectType).map((type) => typeAt(type.name, Object.values(type.getFields()))),
  ];
  return { name: INTROSPECTION, url: "", types: new Map(types.map((at) => [at.type, at])), directives: new Map() };
}

function typeAt(name: string, definitions: readonly GraphQLField<unknown, unknown>[]): TypeAt {
  const fields = definitions.map(({ name, type, args }) => {
    const defaults = args.map(({ name }) => [name, name === "includeDeprecated" ? "false" : undefined] as const);
    return [name, { type: String(type), arguments: new Map(defaults) }] as const;
  });
  return {
    location: INTROSPECTION,
    type: name,
    name,
    kind: "object",
    fields: new Map(fields),
    members: [],
    resolvers: [],
  };
}
