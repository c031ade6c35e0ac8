import type { FieldGroup, Groups } from "./groups.ts";
import type { FieldElement } from "./source.ts";

export interface ExternalField {
  readonly group: FieldGroup;
  readonly external: FieldElement;
  /** The same field in the locations where it is not external. */
  readonly bases: readonly FieldElement[];
}

/** Each field of these locations that is marked external. */
export function* externalFields({ fields }: Groups): Iterable<ExternalField> {
  for (const group of fields) {
    let bases: readonly FieldElement[] | undefined;
    for (const external of group.parts) {
      if (!external.external) continue;
      bases ??= group.parts.filter((part) => !part.external);
      yield { group, external, bases };
    }
  }
}
