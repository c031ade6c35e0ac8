import { getNamedType, isAbstractType } from "graphql";
import type { FieldElement } from "./source-schema.ts";

/** The types that a field's value can have at its location. Undefined for an interface object, which stands for all. */
export function membersOf({ source, type }: FieldElement): readonly string[] | undefined {
  const named = getNamedType(type);
  if (source.types.get(named.name)?.role === "interfaceObject") return undefined;
  const members = isAbstractType(named) ? source.schema.getPossibleTypes(named).map(String) : [named.name];
  return members.filter((name) => !source.types.get(name)?.omitted);
}
