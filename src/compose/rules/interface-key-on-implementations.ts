import { isInterfaceType } from "graphql";
import { type Fault, listed } from "../diagnostic.ts";
import { isResolvable } from "../dialects/federation/ownership.ts";
import { type FieldSetUse, fieldSetFault, fieldSetUses, type SelectedField } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** Each object that implements an entity interface has the interface's keys, resolvable if those are. */
export function* interfaceKeyOnImplementations(source: Source): Iterable<Fault> {
  const keys = fieldSetUses(source, "key");
  for (const key of keys) {
    if (!isInterfaceType(key.element.type) || !key.fields || key.misfits.length > 0) continue;
    const serves = (other: FieldSetUse): boolean =>
      pathsOf(other) === pathsOf(key) && (isResolvable(other) || !isResolvable(key));
    const lacking = source.schema
      .getPossibleTypes(key.element.type)
      .filter((type) => !keys.some((other) => other.element.type === type && serves(other)));
    if (lacking.length === 0) continue;
    const problem = `is missing, or not resolvable, on ${listed(lacking.map(String))}. Give every type of the interface the same @key.`;
    yield fieldSetFault("INTERFACE_KEY_NOT_ON_IMPLEMENTATION", key, problem);
  }
}

function pathsOf({ selected }: FieldSetUse): string {
  const path = ({ field, above }: SelectedField): string => (above ? `${path(above)}.${field.name}` : field.name);
  return [...new Set(selected.map(path))].sort().join(" ");
}
