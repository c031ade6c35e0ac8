/** Lists what an operation uses as it is planned, so that a request only has to count. */
import {
  type GraphQLField,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isScalarType,
} from "graphql";
import { memoized } from "../base/memoized.ts";
import { coordinatesUsedBy, isDeprecated } from "../operation/coordinates.ts";
import { type HiveOperation, hiveOperationOf } from "../operation/hive-operation.ts";
import type { ValidOperation } from "../operation/validate.ts";

/** The lists that plans must have, beside that of deprecated coordinates. */
export interface UsageWanted {
  readonly coordinates: boolean;
  readonly hive: boolean;
}

export interface OperationUsage {
  readonly deprecated: readonly string[];
  readonly coordinates?: readonly string[] | undefined;
  /** Hive takes no operation that uses nothing of the schema, such as introspection. */
  readonly hive?: HiveOperation | undefined;
}

export function usageOf(
  api: GraphQLSchema,
  operation: ValidOperation,
  wanted: UsageWanted | undefined,
): OperationUsage | undefined {
  if (!wanted && !mayUseDeprecated(api, operation)) return undefined;
  const used = coordinatesUsedBy(operation, api);
  const hive = wanted?.hive ? hiveOperationOf(operation, used) : undefined;
  return {
    deprecated: [...used.deprecated],
    coordinates: wanted?.coordinates ? [...used.all] : undefined,
    hive: hive?.fields.length ? hive : undefined,
  };
}

const suspectFields = memoized(fieldsNearDeprecations);

/** Goes by the names of its fields, which spares most operations a walk. */
function mayUseDeprecated(api: GraphQLSchema, { fieldNames }: ValidOperation): boolean {
  const names = suspectFields(api);
  if (names.size > 0) for (const name of fieldNames) if (names.has(name)) return true;
  return false;
}

/** The names of the fields that are deprecated, or may take something that is. */
function fieldsNearDeprecations(api: GraphQLSchema): Set<string> {
  const types = Object.values(api.getTypeMap()).filter(({ name }) => !name.startsWith("__"));
  const hasDeprecatedInputs = types.some((type) =>
    isEnumType(type)
      ? type.getValues().some(isDeprecated)
      : isInputObjectType(type) && Object.values(type.getFields()).some(isDeprecated),
  );
  const isNear = (field: GraphQLField<unknown, unknown>): boolean =>
    isDeprecated(field) ||
    field.args.some((one) => isDeprecated(one) || (hasDeprecatedInputs && !isScalarType(getNamedType(one.type))));
  const fields = types.flatMap((type) =>
    isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [],
  );
  return new Set(fields.filter(isNear).map(({ name }) => name));
}
