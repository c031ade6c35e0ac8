import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { type ElementGroup, lacking, mayDiffer } from "../source/groups.ts";
import { type Element, type InputElement, sitesOf } from "../source/source-schema.ts";
import { isNonNull } from "../source/type-nodes.ts";

/** Merging drops an argument or input field that a location lacks, so that one must be nullable in the others. */
export function* requiredInputDropped({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const owner of [...own.fields, ...own.directives.values()]) {
    if (owner.parts.length > 1) yield* dropped("FIELD_WITH_MISSING_REQUIRED_ARGUMENT", owner, owner.arguments.values());
  }
  for (const type of own.types.values()) {
    if (!type.parts.every(({ kind }) => kind === "input")) continue;
    const fields = [...type.inputFields.values()].filter((field) => !mayDiffer(field, own));
    yield* dropped("INPUT_WITH_MISSING_REQUIRED_FIELDS", type, fields);
  }
}

function* dropped(
  code: string,
  owner: ElementGroup<Element>,
  inputs: Iterable<ElementGroup<InputElement>>,
): Iterable<DiagnosticInit> {
  for (const input of inputs) {
    const without = lacking(owner, input);
    const required = input.parts.filter(({ node }) => isNonNull(node.type));
    if (without.length === 0 || required.length === 0) continue;
    yield {
      code,
      message: `${input.coordinate} is non-null in ${locationsOf(required)}, but clients cannot give it, since it is missing in ${locationsOf(without)}. Add it there, or make it nullable.`,
      coordinate: input.coordinate,
      sites: sitesOf([...required, ...without]),
    };
  }
}
