/** Lays the expression of a `@merge` against its field's arguments, and lowers it to the resolver of one type. */
import {
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import { append } from "../../../base/append.ts";
import { print } from "../../../base/graphql-versions.ts";
import { fieldsReadBy } from "../../../supergraph/field-set.ts";
import { literalAsJson } from "../../../supergraph/literal.ts";
import type { Member, Resolver, ValueMap } from "../../../supergraph/model.ts";
import { listed } from "../../diagnostic.ts";
import { whyValueInvalid } from "../../source/constant-arguments.ts";
import { type FieldElement, type InputElement, needsValue } from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";
import { type MergeExpression, type ObjectExpression, printMembers, readsKey } from "./expression.ts";
import { fieldsIn, type KeySelection, responseKeyOf } from "./selection-sets.ts";

/** No printed literal has it, since a string's is escaped. */
const HOLE = "\0";
const TYPENAME: ValueMap = { kind: "field", name: "__typename" };

/** Adds a sentence to `reasons` for each thing that is wrong. */
export function resolverOf(
  field: FieldElement,
  call: ObjectExpression,
  keyFields: readonly KeySelection[],
  reasons: Set<string>,
): Resolver {
  const lowerAll = (withComputed: boolean): Member[] =>
    new Lowering(field, keyFields, withComputed, reasons).argumentsOf(call);
  const members = lowerAll(true);
  // With no key of its own, a type is found by what its computed fields need.
  const key = [lowerAll(false), members]
    .map((each) => fieldsReadBy(each.map(({ value }) => value)))
    .find(({ selections }) => selections.some((node) => !("name" in node) || node.name.value !== "__typename"));
  if (!key) reasons.add("Nothing of the object is passed. Give its type a @key, or name a field with keyField.");

  const list = listDepth(field.node.type) > 0;
  const isNested = list && [...call.members.values()].some((value) => value.kind === "object" && readsKey(value));
  return {
    path: [field.name],
    list,
    key: key ?? fieldsReadBy([]),
    pieced: true,
    arguments: members,
    constants: isNested ? "" : printMembers([...call.members].filter(([, value]) => !readsKey(value))),
    ...(isNested && { around: printMembers(call.members, HOLE).split(HOLE) }),
  };
}

/** Where a value goes: an argument, or a member of an input object or of a custom scalar. */
interface Slot {
  readonly name: string;
  readonly type: GraphQLInputType;
}

class Lowering {
  readonly #field: FieldElement;
  readonly #schema: GraphQLSchema;
  readonly #keyFields: readonly KeySelection[];
  /** Without them, what is left is the key: all that every call needs. */
  readonly #withComputed: boolean;
  readonly #reasons: Set<string>;

  constructor(field: FieldElement, keyFields: readonly KeySelection[], withComputed: boolean, reasons: Set<string>) {
    this.#field = field;
    this.#schema = field.source.schema;
    this.#keyFields = keyFields;
    this.#withComputed = withComputed;
    this.#reasons = reasons;
  }

  /** The values that depend on the key, in the order written. */
  argumentsOf(call: ObjectExpression): Member[] {
    const { coordinate, node, arguments: inputs } = this.#field;
    const given = this.#fill(coordinate, inputs, call.members);
    if (listDepth(node.type) > 0) return given.flatMap(([slot, value]) => this.#listsIn(slot, value));
    return given.flatMap(([slot, value]) => {
      const member = this.#member(slot, this.#value(slot, value));
      return readsKey(value) ? member : [];
    });
  }

  /** In a call for many keys, the key may stand only within `[[ ]]`. */
  #listsIn(slot: Slot, value: MergeExpression): Member[] {
    if (value.kind === "object") return this.#below(slot, value.members).flatMap((pair) => this.#listsIn(...pair));
    if (value.kind === "each") {
      const type = getNullableType(slot.type);
      if (!isListType(type) && !isCustomScalar(type))
        this.#reasons.add(`It returns a list, but ${slot.name} is ${slot.type}. Take a list of keys.`);
      return this.#member(slot, this.#value({ ...slot, type: isListType(type) ? type.ofType : type }, value.item));
    }
    if (value.kind === "key")
      this.#reasons.add("It returns a list, so write $key within [[ ]], as in ids: [[$key.id]].");
    else this.#value(slot, value);
    return [];
  }

  #member({ name, type }: Slot, value: ValueMap | undefined): Member[] {
    return value ? [{ name, type: String(type), value }] : [];
  }

  #value(slot: Slot, value: MergeExpression): ValueMap | undefined {
    switch (value.kind) {
      case "constant":
        for (const reason of whyValueInvalid(this.#schema, value.node, slot.type))
          this.#reasons.add(`The value of ${slot.name} does not fit ${slot.type}. ${reason}`);
        return { kind: "constant", json: literalAsJson(value.node) };
      case "object":
        return this.#object(this.#below(slot, value.members), (inner, member) => this.#value(inner, member));
      case "key":
        return value.path.length > 0 ? this.#path(slot, value.path, this.#keyFields) : this.#wholeKey(slot);
      case "each":
        this.#reasons.add("[[ ]] is for a field that returns a list, and may not be nested. Remove the brackets.");
        return undefined;
    }
  }

  #object<Value>(
    members: readonly (readonly [Slot, Value])[],
    lower: (slot: Slot, value: Value) => ValueMap | undefined,
  ): ValueMap {
    return { kind: "object", members: members.flatMap(([slot, value]) => this.#member(slot, lower(slot, value))) };
  }

  /** A custom scalar is told the object's type too. */
  #wholeKey(slot: Slot): ValueMap {
    const named = getNamedType(slot.type);
    const whole = this.#whole(slot, this.#keyFields);
    if (!isCustomScalar(named) || whole.kind !== "object") return whole;
    const others = whole.members.filter(({ name }) => name !== "__typename");
    return { ...whole, members: [{ name: "__typename", type: named.name, value: TYPENAME }, ...others] };
  }

  /** An object of these fields. An input object takes only those that it has. */
  #whole(slot: Slot, fields: readonly KeySelection[]): ValueMap {
    const type = getNamedType(slot.type);
    const names = fields.map(responseKeyOf).filter((name) => !isInputObjectType(type) || name in type.getFields());
    const members = this.#below(slot, new Map(names.map((name) => [name, name])));
    return this.#object(members, (inner, name) => this.#path(inner, [name], fields));
  }

  #path(slot: Slot, [name = "", ...rest]: readonly string[], among: readonly KeySelection[]): ValueMap | undefined {
    const named = among.filter((field) => responseKeyOf(field) === name);
    // A path may name a field that no directive selects, which is then part of the key.
    if (named.length === 0) return this.#read(slot, { kind: "field", name }, rest, []);
    const alike = new Map<string, KeySelection[]>();
    for (const field of this.#counted(named, slot))
      append(alike, `${field.on} ${field.node.name.value} ${argumentsOf(field)}`, field);
    const options = [...alike.values()].flatMap((same) => {
      const [field] = same;
      if (!field) return [];
      const given = argumentsOf(field);
      const inner = same.flatMap(({ node, computed }) => fieldsIn(node.selectionSet, computed));
      const head = { kind: "field", name: field.node.name.value, ...(given && { arguments: given }) } as const;
      const read = this.#read(slot, head, rest, inner);
      return read ? field.on.reduceRight<ValueMap>((value, type) => ({ kind: "on", type, value }), read) : [];
    });
    return options.length > 1 ? { kind: "first", options } : options[0];
  }

  /** What a slot cannot do without is part of the key, even if only a computed field names it. */
  #counted(fields: readonly KeySelection[], slot: Slot): readonly KeySelection[] {
    if (this.#withComputed) return fields;
    const keys = fields.filter(({ computed }) => !computed);
    return keys.length === 0 && isNonNullType(slot.type)
      ? fields.map((field) => ({ ...field, computed: false }))
      : keys;
  }

  #read(
    slot: Slot,
    head: ValueMap & { kind: "field" },
    rest: readonly string[],
    inner: readonly KeySelection[],
  ): ValueMap | undefined {
    if (rest.length === 0 && inner.length === 0) {
      if (isInputObjectType(getNamedType(slot.type)))
        this.#reasons.add(
          `${slot.name} is ${slot.type}, which ${head.name} alone cannot fill. Pick its fields with key.`,
        );
      return head;
    }
    const below = rest.length > 0 ? this.#path(slot, rest, inner) : this.#whole(slot, inner);
    return below && { ...head, below };
  }

  /** Finds the slot of each member of an object that goes into this one. */
  #below<Value>({ name, type }: Slot, members: ReadonlyMap<string, Value>): (readonly [Slot, Value])[] {
    const named = getNamedType(type);
    if (isCustomScalar(named)) return [...members].map(([inner, value]) => [{ name: inner, type: named }, value]);
    const element = this.#field.source.types.get(named.name);
    if (element?.kind === "input") return this.#fill(named.name, element.inputFields, members);
    this.#reasons.add(`${name} is ${type}, which cannot hold an object. Name one field with keyField.`);
    return [];
  }

  #fill<Value>(
    owner: string,
    inputs: ReadonlyMap<string, InputElement>,
    members: ReadonlyMap<string, Value>,
  ): (readonly [Slot, Value])[] {
    for (const input of inputs.values()) {
      if (needsValue(input) && !members.has(input.name))
        this.#reasons.add(`${owner} requires ${input.name}: ${input.type}. Give it a value.`);
    }
    return [...members].flatMap(([name, value]) => {
      const input = inputs.get(name);
      if (!input) this.#reasons.add(`${owner} takes no ${name}. It takes ${listed(inputs.keys()) || "nothing"}.`);
      return input ? [[input, value] as const] : [];
    });
  }
}

const argumentsOf = ({ node }: KeySelection): string => (node.arguments ?? []).map((given) => print(given)).join(", ");

function isCustomScalar(type: GraphQLInputType): boolean {
  return isScalarType(type) && !isSpecifiedScalarType(type);
}
