/** Value types, which several Bramble locations may have in common. */
import { type DiagnosticInit, locationsOf } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import { lacking } from "../../source/groups.ts";
import { sitesOf, type TypeElement } from "../../source/source-schema.ts";
import { isBoundary } from "./boundaries.ts";
import { isNamespace, isRoot } from "./namespaces.ts";

export function isValueType(type: TypeElement): boolean {
  return type.kind === "object" && !isBoundary(type) && !isNamespace(type) && !isRoot(type);
}

/** A value type is read where it was found, so clients get a new field only once every location has it. */
export function* omitPendingFields({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of own.types.values()) {
    if (type.parts.length < 2 || !type.parts.every(isValueType)) continue;
    for (const field of type.fields.values()) {
      const without = lacking(type, field);
      if (without.length === 0) continue;
      // An interface cannot promise what one of its objects is still waiting for.
      const promises = type.parts
        .flatMap(({ interfaces }) => interfaces)
        .flatMap((name) => own.types.get(name)?.fields.get(field.name)?.parts ?? []);
      for (const part of [...field.parts, ...promises]) part.omitted = true;
      yield {
        code: "VALUE_TYPE_FIELD_PENDING",
        severity: "warning",
        message: `${field.coordinate} is in ${locationsOf(field.parts)} but not in ${locationsOf(without)}, so it is left out. Clients get it once every service with ${type.name} has it.`,
        coordinate: field.coordinate,
        sites: sitesOf([...field.parts, ...without]),
      };
    }
  }
}
