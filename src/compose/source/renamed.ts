/**
 * Turns what a service wrote, in its own names, into the supergraph's. A name that the service does not define, such as
 * that of another location's field, is the supergraph's already. A `type` parameter is always a name in the supergraph.
 */
import { type ArgumentNode, getNamedType, Kind, type NameNode, type SelectionNode, type ValueNode } from "graphql";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import { printLiteral } from "../../supergraph/literal.ts";
import type { FieldSet, Member, ValueMap } from "../../supergraph/model.ts";
import type { Element, FieldElement, InputElement, SourceSchema } from "./source-schema.ts";

/** What each map of elements held before they were renamed. */
const byOwnNames = new WeakMap<ReadonlyMap<string, Element>, ReadonlyMap<string, Element>>();

/** Files the same elements under their new names. */
export function rekey<Part extends Element>(
  elements: ReadonlyMap<string, Part>,
  renamed: ReadonlyMap<string, Part>,
): void {
  byOwnNames.set(elements, new Map(elements));
  // Every map of elements is a Map, and read-only to all but this function.
  const own = elements as Map<string, Part>;
  own.clear();
  for (const [name, element] of renamed) own.set(name, element);
}

/** The element that its service calls so. */
export function byOwnName<Part extends Element>(
  elements: ReadonlyMap<string, Part> | undefined,
  ownName: string,
): Part | undefined {
  // `rekey` has kept a copy of the same map.
  return elements && ((byOwnNames.get(elements) ?? elements).get(ownName) as Part | undefined);
}

export const ownNameOf = ({ ownName, name }: Element): string => ownName ?? name;

/** Its type as SDL, in the service's own names. */
export function ownTypeOf({ source, type }: FieldElement | InputElement): string {
  return String(type).replace(/\w+/, (name) => source.types.get(name)?.ownName ?? name);
}

export const isRenamed = (source: SourceSchema): boolean => byOwnNames.has(source.types);

export function renamedType(source: SourceSchema, ownName: string): string {
  return byOwnName(source.types, ownName)?.name ?? ownName;
}

export function fieldByOwnName(source: SourceSchema, type: string, ownName: string): FieldElement | undefined {
  return byOwnName(source.types.get(type)?.fields, ownName);
}

/** The type of a field or input, whether or not its own `type` has been renamed yet. */
function typeOf(element: FieldElement | InputElement | undefined): string {
  if (!element) return "";
  const type = getNamedType(element.type);
  return element.source.types.get(type.name)?.type === type ? type.name : renamedType(element.source, type.name);
}

const named = (node: NameNode, element: Element | undefined): NameNode => ({
  ...node,
  value: element?.name ?? node.value,
});

export function renamedValue<Node extends ValueNode>(source: SourceSchema, node: Node, type: string): Node {
  const element = source.types.get(type);
  if (node.kind === Kind.LIST) return { ...node, values: node.values.map((item) => renamedValue(source, item, type)) };
  // A default may have an enum value in quotes.
  if (node.kind === Kind.ENUM || node.kind === Kind.STRING)
    return { ...node, value: byOwnName(element?.values, node.value)?.name ?? node.value };
  return node.kind === Kind.OBJECT ? { ...node, fields: renamedArguments(element?.inputFields, node.fields) } : node;
}

/** Arguments, or the fields of an input object. */
export function renamedArguments<Node extends Pick<ArgumentNode, "name" | "value">>(
  inputs: ReadonlyMap<string, InputElement> | undefined,
  given: readonly Node[],
): Node[] {
  return given.map((node) => {
    const input = byOwnName(inputs, node.name.value);
    if (!input) return node;
    return { ...node, name: named(node.name, input), value: renamedValue(input.source, node.value, typeOf(input)) };
  });
}

export function renamedFieldSet(source: SourceSchema, type: string, fields: FieldSet): FieldSet {
  if (!isRenamed(source)) return fields;
  const selections = fields.selections.map((node): SelectionNode => {
    if (node.kind === Kind.FRAGMENT_SPREAD) return node;
    if (node.kind === Kind.INLINE_FRAGMENT) {
      const { typeCondition: condition } = node;
      const value = condition ? renamedType(source, condition.name.value) : type;
      const typeCondition = condition && { ...condition, name: { ...condition.name, value } };
      return { ...node, typeCondition, selectionSet: renamedFieldSet(source, value, node.selectionSet) };
    }
    const field = fieldByOwnName(source, type, node.name.value);
    return {
      ...node,
      name: named(node.name, field),
      arguments: renamedArguments(field?.arguments, node.arguments ?? []),
      selectionSet: node.selectionSet && renamedFieldSet(source, typeOf(field), node.selectionSet),
    };
  });
  return { ...fields, selections };
}

/** Renames what the members read from an object of this type. They themselves are sent, and so keep their names. */
export function renamedMembers(source: SourceSchema, type: string, members: readonly Member[]): readonly Member[] {
  if (!isRenamed(source)) return members;
  return members.map((member) => ({ ...member, value: renamedMap(source, type, member.value) }));
}

function renamedMap(source: SourceSchema, type: string, map: ValueMap): ValueMap {
  switch (map.kind) {
    case "field": {
      const field = fieldByOwnName(source, type, map.name);
      return {
        ...map,
        name: field?.name ?? map.name,
        ...(map.arguments && { arguments: renamedArgumentText(field, map.arguments) }),
        ...(map.below && { below: renamedMap(source, typeOf(field), map.below) }),
      };
    }
    case "object":
      return { ...map, members: renamedMembers(source, type, map.members) };
    case "on": {
      const condition = renamedType(source, map.type);
      return { ...map, type: condition, value: renamedMap(source, condition, map.value) };
    }
    case "first":
      return { ...map, options: map.options.map((option) => renamedMap(source, type, option)) };
    default:
      return map;
  }
}

function renamedArgumentText(field: FieldElement | undefined, text: string): string {
  const [node] = parseFieldSet(`field(${text})`).selections;
  const given = renamedArguments(field?.arguments, (node?.kind === Kind.FIELD && node.arguments) || []);
  return given.map(({ name, value }) => `${name.value}: ${printLiteral(value)}`).join(", ");
}

/** A path with dots between its names, which starts among these arguments or fields. */
export function renamedPath(start: ReadonlyMap<string, FieldElement | InputElement> | undefined, path: string): string {
  let members = start;
  const names = path.split(".").map((name) => {
    const member = byOwnName(members, name);
    const type = member?.source.types.get(typeOf(member));
    members = type?.kind === "input" ? type.inputFields : type?.fields;
    return member?.name ?? name;
  });
  return names.join(".");
}
