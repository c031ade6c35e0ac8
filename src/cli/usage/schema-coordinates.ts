/** The coordinates of a schema that a person would ask about. */
import {
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
} from "graphql";
import { append } from "../../base/append.ts";
import { type Deprecatable, isDeprecated } from "../../operation/coordinates.ts";

export interface SchemaCoordinate {
  readonly isDeprecated: boolean;
  /** Those by which clients use it without naming it: its interfaces' own, or the fields that return its enum. */
  readonly reachedBy: readonly string[];
}

/** Its fields, arguments, input fields and enum values. */
export function schemaCoordinates(schema: GraphQLSchema): Map<string, SchemaCoordinate> {
  const coordinates = new Map<string, SchemaCoordinate>();
  const add = (coordinate: string, element: Deprecatable, reachedBy: readonly string[] = []): unknown =>
    coordinates.set(coordinate, { isDeprecated: isDeprecated(element), reachedBy });
  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  const fieldsByResult = new Map<string, string[]>();

  for (const type of types.filter((one) => isObjectType(one) || isInterfaceType(one))) {
    for (const field of Object.values(type.getFields())) {
      const inherited = type
        .getInterfaces()
        .flatMap((one) => (one.getFields()[field.name] ? `${one}.${field.name}` : []));
      add(`${type}.${field.name}`, field, inherited);
      append(fieldsByResult, getNamedType(field.type).name, `${type}.${field.name}`);
      for (const argument of field.args) {
        const within = (owner: string): string => `${owner}(${argument.name}:)`;
        add(within(`${type}.${field.name}`), argument, inherited.map(within));
      }
    }
  }
  for (const type of types) {
    if (isInputObjectType(type))
      for (const field of Object.values(type.getFields())) add(`${type}.${field.name}`, field);
    if (isEnumType(type))
      for (const one of type.getValues()) add(`${type}.${one.name}`, one, fieldsByResult.get(type.name));
  }
  return coordinates;
}
