import type { FieldElementGroup, Groups } from "./groups.ts";
import type { FieldElement } from "./source-schema.ts";

export interface ExternalField {
  readonly group: FieldElementGroup;
  readonly external: FieldElement;
  /** The same field in the locations where it is not external. */
  readonly bases: readonly FieldElement[];
}

/** Each field of these locations that is marked external. */
export function externalFields({ fields }: Groups): ExternalField[] {
  return fields
    .filter(({ parts }) => parts.some(isExternal))
    .flatMap((group) => {
      const bases = group.parts.filter((part) => !part.external);
      return group.parts.filter(isExternal).map((external) => ({ group, external, bases }));
    });
}

const isExternal = (field: FieldElement): boolean => field.external === true;
