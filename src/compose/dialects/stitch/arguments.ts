/** Checks a template against the field that it calls, and lowers it to the model's arguments. */
import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  isInputObjectType,
  isNonNullType,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import { print } from "../../../base/graphql-versions.ts";
import { literalAsJson } from "../../../supergraph/literal.ts";
import type { Member, Resolver, ValueMap } from "../../../supergraph/model.ts";
import { listed } from "../../diagnostic.ts";
import { whyValueInvalid } from "../../source/constant-arguments.ts";
import { hasLeaf, type Key } from "./key.ts";
import type { Template, TemplateValue } from "./template.ts";

export interface Lowering {
  readonly schema: GraphQLSchema;
  readonly key: Key;
  /** Gets a sentence for each thing that is wrong. */
  readonly reasons: string[];
}

type Slot = GraphQLArgument | GraphQLInputField;

export function lowerArguments(
  template: Template,
  field: string,
  slots: readonly Slot[],
  lowering: Lowering,
): Pick<Resolver, "arguments" | "constants"> {
  const members = lowerMembers(template, field, slots, lowering);
  const constants = [...template].flatMap(([name, value]) =>
    value.kind === "constant" ? `${name}: ${print(value.node)}` : [],
  );
  return { arguments: members.filter(({ value }) => value.kind !== "constant"), constants: constants.join(", ") };
}

function lowerMembers(template: Template, owner: string, slots: readonly Slot[], lowering: Lowering): Member[] {
  for (const { name, type, astNode } of slots) {
    if (template.has(name) || !isNonNullType(type) || astNode?.defaultValue) continue;
    lowering.reasons.push(`${owner} requires ${name}: ${type}. Give it a value in the template.`);
  }
  return [...template].flatMap(([name, value]) => {
    const slot = slots.find((candidate) => candidate.name === name);
    if (slot) return { name, type: String(slot.type), value: lowerValue(value, name, slot.type, lowering) };
    lowering.reasons.push(
      `${owner} takes no ${name}. It takes ${listed(slots.map((known) => known.name)) || "nothing"}.`,
    );
    return [];
  });
}

function lowerValue(value: TemplateValue, name: string, type: GraphQLInputType, lowering: Lowering): ValueMap {
  const { schema, key, reasons } = lowering;
  const named = getNamedType(type);
  if (value.kind === "constant") {
    for (const reason of whyValueInvalid(schema, value.node, type))
      reasons.push(`The value of ${name} does not fit ${type}. ${reason}`);
    return { kind: "constant", json: literalAsJson(value.node) };
  }
  if (value.kind === "insertion") {
    const written = `$.${value.path.join(".")}`;
    if (written !== "$.__typename" && !hasLeaf(key, value.path))
      reasons.push(`${written} is no leaf of the key. Add it to the key, or insert another.`);
    if (isInputObjectType(named))
      reasons.push(
        `${name} is the input object ${named}. Say which of its fields takes the key, as in ${name}: { field: ${written} }.`,
      );
    return readOf(value.path);
  }
  if (isInputObjectType(named)) {
    return {
      kind: "object",
      members: lowerMembers(value.members, named.name, Object.values(named.getFields()), lowering),
    };
  }
  if (!isScalarType(named) || isSpecifiedScalarType(named)) {
    reasons.push(`${name} is ${type}, which cannot hold an object. Give it one insertion.`);
    return { kind: "object", members: [] };
  }
  const members = [...value.members].map(([inner, item]) => ({
    name: inner,
    type: named.name,
    value: lowerValue(item, inner, named, lowering),
  }));
  return { kind: "object", members };
}

function readOf([name = "", ...rest]: readonly string[]): ValueMap {
  return rest.length > 0 ? { kind: "field", name, below: readOf(rest) } : { kind: "field", name };
}
