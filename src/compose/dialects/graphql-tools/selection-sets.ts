/** The `selectionSet` of `@key` and `@computed`. Unlike a field set of the model, it may have aliases. */
import { type FieldNode, Kind, type SelectionSetNode } from "graphql";
import { parseOrExplain } from "../../source/field-set-uses.ts";
import { directiveOf, type Element, stringArgument, type TypeElement } from "../../source/source-schema.ts";

/** A field that `$key` has. */
export interface KeySelection {
  readonly node: FieldNode;
  /** The type conditions around it, outermost first. */
  readonly on: readonly string[];
  /** Whether it is there only for a computed field. */
  readonly computed: boolean;
}

/** Gives a sentence for one that cannot be read. */
export function selectionSetOf(element: Element, name: "key" | "computed"): SelectionSetNode | string | undefined {
  const directive = directiveOf(element, name);
  return directive && parseOrExplain(stringArgument(directive, "selectionSet") ?? "");
}

/** What `$key` stands for: the type's `@key`, and all that its computed fields need. */
export function keyFieldsOf(type: TypeElement): KeySelection[] {
  const read = (element: Element, name: "key" | "computed"): KeySelection[] => {
    const set = selectionSetOf(element, name);
    return typeof set === "object" ? fieldsIn(set, name === "computed") : [];
  };
  return [...read(type, "key"), ...[...type.fields.values()].flatMap((field) => read(field, "computed"))];
}

export function fieldsIn(
  set: SelectionSetNode | undefined,
  computed: boolean,
  on: readonly string[] = [],
): KeySelection[] {
  return (set?.selections ?? []).flatMap((node) => {
    if (node.kind === Kind.FRAGMENT_SPREAD) return [];
    if (node.kind === Kind.FIELD) return { node, on, computed };
    return fieldsIn(node.selectionSet, computed, node.typeCondition ? [...on, node.typeCondition.name.value] : on);
  });
}

export const responseKeyOf = ({ node }: KeySelection): string => (node.alias ?? node.name).value;
