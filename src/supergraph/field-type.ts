/** What planning asks of a field's type. graphql's predicates are slow, so it is worked out once for each field. */
import {
  type GraphQLCompositeType,
  type GraphQLEnumType,
  type GraphQLField,
  getNamedType,
  getNullableType,
  isCompositeType,
  isEnumType,
  isListType,
} from "graphql";

export interface FieldType {
  /** As SDL. */
  readonly text: string;
  readonly isList: boolean;
  /** The named type, if it has fields or members. */
  readonly composite: GraphQLCompositeType | undefined;
  /** The named type, if it is an enum. */
  readonly enum: GraphQLEnumType | undefined;
}

const known = new WeakMap<GraphQLField<unknown, unknown>, FieldType>();

export function fieldTypeOf(field: GraphQLField<unknown, unknown>): FieldType {
  let type = known.get(field);
  if (!type) {
    const named = getNamedType(field.type);
    type = {
      text: String(field.type),
      isList: isListType(getNullableType(field.type)),
      composite: isCompositeType(named) ? named : undefined,
      enum: isEnumType(named) ? named : undefined,
    };
    known.set(field, type);
  }
  return type;
}
