/**
 * Which of the API schema's defaults a location is sent: only those that it would not come to by itself. So a service may
 * drop an input that no client gives, before the router has heard of that.
 */
import {
  type ConstValueNode,
  type GraphQLInputType,
  getNamedType,
  isInputObjectType,
  Kind,
  parseConstValue,
} from "graphql";
import { type InputPosition, isSameValue } from "../../supergraph/input-defaults.ts";
import { printLiteral } from "../../supergraph/literal.ts";
import type { Location } from "../../supergraph/model.ts";

type OtherDefaults = Location["otherDefaults"];

/** For a field's argument, whose default at the location is `there`. */
export function argumentDefaultFor(
  argument: InputPosition,
  there: string | undefined,
  others: OtherDefaults,
): ConstValueNode | undefined {
  const promised = argument.astNode?.defaultValue;
  if (!promised || there === undefined) return promised;
  const isSame = printLiteral(promised) === there || isSameValue(promised, parseConstValue(there), argument.type);
  return isSame && !lacksSentDefault(promised, argument.type, others) ? undefined : promised;
}

/** For an input field, or a directive's argument. */
export function memberDefaultFor(
  coordinate: string,
  member: InputPosition,
  others: OtherDefaults,
): ConstValueNode | undefined {
  const promised = member.astNode?.defaultValue;
  if (!promised || !others) return undefined;
  return others.has(coordinate) || lacksSentDefault(promised, member.type, others) ? promised : undefined;
}

/** Whether the value leaves out a field, at any depth, that the location would fill in another way. */
function lacksSentDefault(value: ConstValueNode, wrapped: GraphQLInputType, others: OtherDefaults): boolean {
  const type = getNamedType(wrapped);
  if (!others || !isInputObjectType(type)) return false;
  if (value.kind === Kind.LIST) return value.values.some((item) => lacksSentDefault(item, type, others));
  if (value.kind !== Kind.OBJECT) return false;
  return Object.values(type.getFields()).some((field) => {
    const given = value.fields.find(({ name }) => name.value === field.name);
    return given
      ? lacksSentDefault(given.value, field.type, others)
      : memberDefaultFor(`${type}.${field.name}`, field, others) !== undefined;
  });
}
