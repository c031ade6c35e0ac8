/** The marks that a location's own directives decide. */
import { append } from "../../../base/append.ts";
import { fieldsReadBy } from "../../../supergraph/field-set.ts";
import type { Member } from "../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import { fieldSetUses, withImplementations } from "../../source/field-set-uses.ts";
import type { FieldElement, SourceSchema } from "../../source/source-schema.ts";
import { lowerLookups } from "./lookups.ts";
import { lowerMember } from "./selection-map/lower.ts";
import { mapUses } from "./selection-map/uses.ts";

export function lower(source: SourceSchema): DiagnosticInit[] {
  for (const element of source.elementsWith("internal")) element.omitted = true;
  for (const element of source.elementsWith("inaccessible")) element.inaccessible = true;
  for (const field of source.fieldsWith("external")) field.external = true;
  // A location's own declaration of the directive may allow this.
  for (const type of source.typesWith("external")) for (const field of type.fields.values()) field.external = true;
  for (const { element, fields } of fieldSetUses(source, "provides"))
    if (element.is === "field") element.provides = fields;
  lowerRequirements(source);
  lowerLookups(source);
  return [];
}

function lowerRequirements(source: SourceSchema): void {
  const required = new Map<FieldElement, Member[]>();
  for (const { field, argument, map } of mapUses(source, "require")) {
    argument.omitted = true;
    if (map) append(required, field, lowerMember(argument, map));
  }
  if (required.size === 0) return;
  for (const [field, into] of required) field.requires = { fields: fieldsReadBy(into.map(({ value }) => value)), into };

  // Each object gets arguments of its own, so such a field is never asked for on the interface.
  for (const type of source.types.values()) {
    if (type.kind !== "interface") continue;
    for (const field of type.fields.values())
      field.overridden = withImplementations(field).some(({ requires }) => requires);
  }
}
