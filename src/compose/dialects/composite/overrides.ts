/** Takes overridden fields from the locations that had them. */
import type { DialectScope } from "../../dialect.ts";
import { isResolverKey } from "../../source/resolvers.ts";
import { directiveOf, type FieldElement, stringArgument } from "../../source/source-schema.ts";
import { isKeyField } from "./key-fields.ts";

export function connectOverrides({ own, all }: DialectScope): void {
  for (const field of own.sources.flatMap((source) => source.fieldsWith("override"))) {
    if (field.omitted || field.parent.omitted) continue;
    const parts = all.types.get(field.parent.name)?.fields.get(field.name)?.parts;
    const from = stringArgument(directiveOf(field, "override"), "from");
    const former = parts?.find(({ source }) => source.name === from);
    if (former && !former.external && !namesItsObjects(former)) former.overridden = true;
  }
}

/** A location keeps its keys, without which its objects could not be joined. */
function namesItsObjects(field: FieldElement): boolean {
  return isKeyField(field) || isResolverKey(field);
}
