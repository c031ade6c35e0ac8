/** Takes overridden fields from the locations that had them. */
import type { Scope } from "../../dialect.ts";
import { keyFields } from "../../field-set-uses.ts";
import { directiveOf, type FieldElement, stringArgument } from "../../source.ts";

export function connectOverrides({ own, all }: Scope): void {
  for (const field of own.sources.flatMap((source) => source.fieldsWith("override"))) {
    if (field.omitted || field.parent.omitted) continue;
    const parts = all.types.get(field.parent.name)?.fields.get(field.name)?.parts;
    const former = parts?.find(({ source }) => source.name === overriddenLocation(field));
    if (former && !former.external && !namesItsObjects(former)) former.overridden = true;
  }
}

export function overriddenLocation(field: FieldElement): string | undefined {
  return stringArgument(directiveOf(field, "override"), "from");
}

/** A location keeps its keys, without which its objects could not be joined. */
function namesItsObjects(field: FieldElement): boolean {
  if (keyFields(field.source).has(field)) return true;
  // Dialects without `@key` state their keys on their resolvers.
  return (
    field.source.dialect.name !== "composite" &&
    field.parent.resolvers.some(({ key }) =>
      key.selections.some((node) => "name" in node && node.name.value === field.name),
    )
  );
}
