/**
 * Gives a location's elements their new names. They are changed in place, so that what a dialect has noted of an element
 * still holds. Its resolvers go on calling the service by its own names, and only what they read is renamed.
 */
import {
  type ConstDirectiveNode,
  type DocumentNode,
  type GraphQLArgument,
  type GraphQLEnumValue,
  type GraphQLField,
  type GraphQLInputField,
  getNamedType,
  isEnumType,
  Kind,
  type NamedTypeNode,
  type TypeNode,
} from "graphql";
import { buildASTSchema } from "../../base/graphql-versions.ts";
import { type ElementNode, mapElements } from "../../supergraph/elements.ts";
import { parseFieldSet, printFieldSet } from "../../supergraph/field-set.ts";
import type { ContextArgument } from "../../supergraph/model.ts";
import {
  rekey,
  renamedArguments,
  renamedFieldSet,
  renamedMembers,
  renamedType,
  renamedValue,
} from "../source/renamed.ts";
import { type AnyElement, elementsOf, type SourceSchema, type TypeElement } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";
import type { NewNames } from "./choose-names.ts";
import { isRoot, isWritten } from "./coordinates.ts";

export function applyNames(source: SourceSchema, names: NewNames): void {
  const byOwnCoordinate = new Map(Array.from(elementsOf(source), (element) => [element.coordinate, element]));
  renameSiblings(source.types, names);
  const elements = [source.definition, ...source.directives.values(), ...source.types.values()];
  // Each of these has a definition as its node.
  const written = { kind: Kind.DOCUMENT, definitions: elements.map(({ node }) => node) } as DocumentNode;
  const document = mapElements(written, (node, coordinate) => {
    const element = byOwnCoordinate.get(coordinate);
    return element ? renamedNode(node, element) : node;
  });
  Object.assign(source, { schema: buildASTSchema(document, { assumeValid: true }) });
  for (const type of source.types.values()) refreshType(type);
  for (const directive of source.directives.values()) {
    const built = source.schema.getDirective(directive.name);
    if (built?.astNode) Object.assign(directive, { node: built.astNode });
    refreshMembers(directive.arguments, built?.args ?? []);
  }
  for (const type of source.types.values()) renameMarks(type);
}

/** An omitted element makes way for one that takes its name. A stand-in for that name is then needless. */
function renameSiblings(siblings: ReadonlyMap<string, AnyElement>, names: NewNames): void {
  const renamed = new Map<string, AnyElement>();
  const elements = [...siblings.values()];
  const wanted = (element: AnyElement): string => names.get(element) ?? element.name;
  const taken = new Set(elements.filter(({ omitted }) => !omitted).map(wanted));
  for (const element of elements) {
    let name = wanted(element);
    if (element.omitted && taken.has(name) && !isWritten(element)) continue;
    while (element.omitted && taken.has(name)) name += "_";
    taken.add(name);
    if (name !== element.name) Object.assign(element, { name, ownName: element.name });
    Object.assign(element, { coordinate: coordinateOf(element) });
    renamed.set(name, element);
    if (element.is === "field") renameSiblings(element.arguments, names);
    if (element.is === "type")
      for (const members of [element.fields, element.inputFields, element.values]) renameSiblings(members, names);
  }
  if (siblings.size > 0) rekey(siblings, renamed);
}

function coordinateOf(element: AnyElement): string {
  if (element.is === "argument") return `${element.parent.coordinate}(${element.name}:)`;
  return "parent" in element ? `${element.parent.name}.${element.name}` : element.name;
}

function renamedNode(node: ElementNode, element: AnyElement): ElementNode {
  const { source, name } = element;
  const reference = <Node extends TypeNode>(type: Node): Node =>
    type.kind === Kind.NAMED_TYPE
      ? { ...type, name: { ...type.name, value: renamedType(source, type.name.value) } }
      : { ...type, type: reference(type.type) };
  const isMet = (face: NamedTypeNode): boolean => !isRoot(element) || hasFieldsOf(element, face.name.value);
  const fallback = "defaultValue" in node && node.defaultValue;
  // It has the properties of `node`, each of the same type.
  return {
    ...node,
    ...("name" in node && { name: { ...node.name, value: name } }),
    ...("directives" in node && { directives: node.directives?.map((use) => renamedUse(use, source)) }),
    ...("type" in node && { type: reference(node.type) }),
    ...(fallback && { defaultValue: renamedValue(source, fallback, renamedType(source, namedType(node.type))) }),
    ...("interfaces" in node && { interfaces: node.interfaces?.map(reference).filter(isMet) }),
    ...("types" in node && { types: node.types?.map(reference) }),
  } as ElementNode;
}

function hasFieldsOf(type: AnyElement, face: string): boolean {
  const promised = [...(type.source.types.get(face)?.fields.values() ?? [])];
  return type.is === "type" && promised.every(({ name, omitted }) => omitted || type.fields.has(name));
}

/** Only a directive that reaches the supergraph has values to rename. A dialect's own stay as they were written. */
function renamedUse(use: ConstDirectiveNode, source: SourceSchema): ConstDirectiveNode {
  const definition = source.directives.get(use.name.value);
  if (!definition || definition.omitted || !use.arguments) return use;
  return { ...use, arguments: renamedArguments(definition.arguments, use.arguments) };
}

function refreshType(element: TypeElement): void {
  const type = element.source.schema.getType(element.name);
  const node = type?.astNode;
  if (!node) return;
  const namesOf = (nodes: readonly NamedTypeNode[] | undefined): string[] => nodes?.map(namedType) ?? [];
  Object.assign(element, {
    type,
    node,
    directives: node.directives ?? [],
    interfaces: namesOf("interfaces" in node ? node.interfaces : undefined),
    members: namesOf("types" in node ? node.types : undefined),
  });
  if (isEnumType(type)) refreshMembers(element.values, type.getValues());
  else if ("getFields" in type)
    refreshMembers(element.kind === "input" ? element.inputFields : element.fields, Object.values(type.getFields()));
}

type BuiltMember = GraphQLField<unknown, unknown> | GraphQLArgument | GraphQLInputField | GraphQLEnumValue;

function refreshMembers(members: ReadonlyMap<string, AnyElement>, built: readonly BuiltMember[]): void {
  for (const member of built) {
    const element = members.get(member.name);
    const node = member.astNode;
    if (!element || !node) continue;
    Object.assign(element, { node, directives: node.directives ?? [] }, "type" in member && { type: member.type });
    if ("defaultValue" in element && element.defaultValue)
      element.defaultValue = renamedValue(element.source, element.defaultValue, namedType(element.node.type));
    if (element.is === "field" && "args" in member) refreshMembers(element.arguments, member.args);
  }
}

function renamedContext(source: SourceSchema, argument: ContextArgument): ContextArgument {
  const on = argument.on.map((type) => renamedType(source, type)).sort();
  const [first, ...others] = on.map((type) => renamedFieldSet(source, type, argument.fields));
  if (!first || others.every((other) => printFieldSet(other) === printFieldSet(first)))
    return { ...argument, on, fields: first ?? argument.fields };
  // The types that set the context no longer call its field the same.
  const fragments = [first, ...others].map((fields, index) => `... on ${on[index]} { ${printFieldSet(fields)} }`);
  return { ...argument, on, fields: parseFieldSet(fragments.join(" ")) };
}

/** The marks that read fields of the supergraph. */
function renameMarks({ source, name, resolvers, fields }: TypeElement): void {
  for (const [index, resolver] of resolvers.entries()) {
    resolvers[index] = {
      ...resolver,
      key: renamedFieldSet(source, name, resolver.key),
      arguments: renamedMembers(source, name, resolver.arguments),
      ...(resolver.gives && { gives: renamedFieldSet(source, name, resolver.gives) }),
    };
  }
  for (const field of fields.values()) {
    const { provides, requires, fromContext } = field;
    if (fromContext) field.fromContext = fromContext.map((argument) => renamedContext(source, argument));
    if (provides) field.provides = renamedFieldSet(source, getNamedType(field.type).name, provides);
    if (!requires) continue;
    const into = typeof requires.into === "string" ? requires.into : renamedMembers(source, name, requires.into);
    field.requires = { ...requires, fields: renamedFieldSet(source, name, requires.fields), into };
  }
}
