/** The fields that interface objects serve for the objects of their interfaces. */
import type { Groups } from "../../source/groups.ts";
import type { FieldElement, TypeElement } from "../../source/source-schema.ts";

/** The interface objects, of any location, that can stand for an object. */
export function interfaceObjectsOver({ types }: Groups, object: string): TypeElement[] {
  const interfaces = new Set(
    types.get(object)?.parts.flatMap((part) => (part.kind === "object" ? part.interfaces : [])),
  );
  return [...interfaces].flatMap(
    (name) => types.get(name)?.parts.filter(({ role }) => role === "interfaceObject") ?? [],
  );
}

export function inheritedFields(all: Groups, object: string, field: string): FieldElement[] {
  return interfaceObjectsOver(all, object).flatMap(({ fields }) => fields.get(field) ?? []);
}
