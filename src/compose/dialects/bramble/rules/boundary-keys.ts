import { getNamedType, isLeafType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import { needsValue, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { isBoundary, keyOf } from "../boundaries.ts";

/** A boundary object has the key field, which is a plain leaf. */
export function* boundaryKeys(source: SourceSchema): Iterable<DiagnosticInit> {
  const key = keyOf(source);
  for (const type of source.typesWith("boundary").filter(isBoundary)) {
    const field = type.fields.get(key);
    if (field && isLeafType(getNamedType(field.type)) && ![...field.arguments.values()].some(needsValue)) continue;
    yield {
      code: "KEY_INVALID_FIELDS",
      message: `${type.name} is a boundary type, so it needs the key field ${key}, a scalar that requires no arguments. Add ${key}: ID!, or set boundaryKey.`,
      coordinate: type.coordinate,
      sites: [siteOf(field ?? type)],
    };
  }
}
