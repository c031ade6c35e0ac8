/**
 * Grafbase needs no `@is` where a lookup's arguments plainly take a `@key`. Each field of the key goes to the input of its
 * name or else to the only one of its type, among the arguments or inside one input object.
 */
import { type GraphQLInputType, getNullableType, isInputObjectType, isListType, isNonNullType } from "graphql";
import { type FieldSetField, fieldSetUses } from "../../../source/field-set-uses.ts";
import type { FieldElement, TypeElement } from "../../../source/source-schema.ts";
import { shapeOf } from "../selection-map/check.ts";
import type { SelectedObject, SelectedValue } from "../selection-map/parse.ts";

/** An argument or an input field. */
interface Input {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly defaultValue?: unknown;
}

type Members = SelectedObject["members"];

/** As in `product(by: { key: { shop: 1, number: 2 } })`. */
const MAX_WRAPPERS = 2;

/** For each key that the lookup can take, the maps of the arguments that take it. */
export function keyArguments(lookup: FieldElement, entity: TypeElement, many: boolean): Members[] {
  const inputs = [...lookup.arguments.values()];
  const keys = fieldSetUses(entity.source, "key").filter(({ element }) => element === entity);
  const matches = keys.flatMap(({ selected }) => {
    const match = (byType: boolean): Members | undefined =>
      new KeyMatcher(selected, byType).within(inputs, many, MAX_WRAPPERS);
    const named = match(false);
    const members = named ?? match(true);
    return members ? { members, isNamed: named !== undefined, paths: inputPaths(members) } : [];
  });
  // An input that fits two keys by its type could mean either.
  return matches
    .filter((match) => match.isNamed || matches.every((other) => other === match || other.paths !== match.paths))
    .map(({ members }) => members);
}

class KeyMatcher {
  readonly #key: readonly FieldSetField[];
  readonly #byType: boolean;

  constructor(key: readonly FieldSetField[], byType: boolean) {
    this.#key = key;
    this.#byType = byType;
  }

  /** Gives the whole key to these inputs, or to the only one of them that can hold it. */
  within(inputs: readonly Input[], many: boolean, wrappers: number): Members | undefined {
    const direct = this.#spread(inputs, undefined, many);
    if (direct || wrappers === 0) return direct;
    const holders = inputs.flatMap(({ name, type }) => {
      const value = this.#holding(type, many, wrappers - 1);
      return value ? { at: 0, name, value } : [];
    });
    const sufficient = holders.filter((holder) => coversRequired([holder], inputs));
    return sufficient.length === 1 ? sufficient : undefined;
  }

  #holding(input: GraphQLInputType, many: boolean, wrappers: number): SelectedValue | undefined {
    const type = getNullableType(input);
    if (isListType(type)) return many ? listOf(this.#holding(type.ofType, false, wrappers)) : undefined;
    return isInputObjectType(type) ? objectOf(this.within(Object.values(type.getFields()), many, wrappers)) : undefined;
  }

  /** Gives each of the key's fields below `above` to an input of its own. */
  #spread(inputs: readonly Input[], above: FieldSetField | undefined, many: boolean): Members | undefined {
    const members: Members[number][] = [];
    for (const selected of this.#key.filter((one) => one.above === above)) {
      const { name, parent } = selected.field;
      const fitting = inputs.flatMap((input) => {
        const value = this.#filling(input.type, selected, many);
        return value && members.every((member) => member.name !== input.name) ? { at: 0, name: input.name, value } : [];
      });
      // An input that is named for another field means that field.
      const [only, rival] = this.#byType ? fitting.filter((member) => !parent.fields.has(member.name)) : [];
      const member = fitting.find((one) => one.name === name) ?? (rival ? undefined : only);
      if (!member) return undefined;
      members.push(member);
    }
    return members.length > 0 && coversRequired(members, inputs) ? members : undefined;
  }

  #filling(input: GraphQLInputType, selected: FieldSetField, many: boolean): SelectedValue | undefined {
    const type = getNullableType(input);
    if (many) return isListType(type) ? listOf(this.#filling(type.ofType, selected, false)) : undefined;
    const { node, field } = selected;
    const path = { kind: "field", at: 0, name: field.name, arguments: node.arguments ?? [] } as const;
    if (!node.selectionSet) return shapeOf(field.type) === shapeOf(type) ? path : undefined;
    const below = isInputObjectType(type) && objectOf(this.#spread(Object.values(type.getFields()), selected, false));
    return below ? { ...path, below } : undefined;
  }
}

const listOf = (item: SelectedValue | undefined): SelectedValue | undefined => item && { kind: "list", at: 0, item };
const objectOf = (members: Members | undefined): SelectedValue | undefined =>
  members && { kind: "object", at: 0, members };

function coversRequired(members: Members, inputs: readonly Input[]): boolean {
  return inputs.every(
    ({ name, type, defaultValue }) =>
      !isNonNullType(type) || defaultValue !== undefined || members.some((member) => member.name === name),
  );
}

/** The inputs that these maps fill, as text. */
function inputPaths(members: Members): string {
  const below = (map: SelectedValue | undefined): string => {
    if (map?.kind === "object") return `{${inputPaths(map.members)}}`;
    return map?.kind === "list" ? below(map.item) : map?.kind === "field" ? below(map.below) : "";
  };
  return members
    .map(({ name, value }) => name + below(value))
    .sort()
    .join();
}
