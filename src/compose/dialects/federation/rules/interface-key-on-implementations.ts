import { isInterfaceType } from "graphql";
import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import {
  type FieldSetField,
  type FieldSetUse,
  fieldSetDiagnostic,
  fieldSetUses,
} from "../../../source/field-set-uses.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import { isResolvable } from "../ownership.ts";

/** Each object that implements an entity interface has the interface's keys, resolvable if those are. */
export function* interfaceKeyOnImplementations(source: SourceSchema): Iterable<DiagnosticInit> {
  const keys = fieldSetUses(source, "key");
  for (const key of keys) {
    if (!isInterfaceType(key.element.type) || !key.fields || key.invalidSelections.length > 0) continue;
    const serves = (other: FieldSetUse): boolean =>
      pathsOf(other) === pathsOf(key) && (isResolvable(other) || !isResolvable(key));
    const lacking = source.schema
      .getPossibleTypes(key.element.type)
      .filter((type) => !keys.some((other) => other.element.type === type && serves(other)));
    if (lacking.length === 0) continue;
    const reason = `is missing, or not resolvable, on ${listed(lacking.map(String))}. Give every type of the interface the same @key.`;
    yield fieldSetDiagnostic("INTERFACE_KEY_NOT_ON_IMPLEMENTATION", key, reason);
  }
}

function pathsOf({ selected }: FieldSetUse): string {
  const path = ({ field, above }: FieldSetField): string => (above ? `${path(above)}.${field.name}` : field.name);
  return [...new Set(selected.map(path))].sort().join(" ");
}
