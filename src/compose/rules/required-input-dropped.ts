import { type Fault, locationsOf } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { type Group, lacking, mayDiffer } from "../groups.ts";
import { type Element, type InputElement, sitesOf } from "../source.ts";
import { isNonNull } from "../type-nodes.ts";

/** Merging drops an argument or input field that a location lacks, so that one must be nullable in the others. */
export function* requiredInputDropped({ own }: Scope): Iterable<Fault> {
  for (const owner of [...own.fields, ...own.directives.values()]) {
    if (owner.parts.length > 1) yield* dropped("FIELD_WITH_MISSING_REQUIRED_ARGUMENT", owner, owner.arguments.values());
  }
  for (const type of own.types.values()) {
    if (!type.parts.every(({ kind }) => kind === "input")) continue;
    const fields = [...type.inputFields.values()].filter((field) => !mayDiffer(field, own));
    yield* dropped("INPUT_WITH_MISSING_REQUIRED_FIELDS", type, fields);
  }
}

function* dropped(code: string, owner: Group<Element>, inputs: Iterable<Group<InputElement>>): Iterable<Fault> {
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
