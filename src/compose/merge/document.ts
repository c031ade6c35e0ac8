/** The merged elements as SDL syntax. */
import {
  type DefinitionNode,
  type DocumentNode,
  type InputValueDefinitionNode,
  Kind,
  OperationTypeNode,
  type StringValueNode,
  specifiedScalarTypes,
  type TypeDefinitionNode,
} from "graphql";
import { isPrintableAsBlockString } from "graphql/language/blockString.js";
import { namedType, namedTypeNode, nameNode } from "../source/type-nodes.ts";
import type { MergedElement, MergedElements, MergedInput, MergedType } from "./merged.ts";

export function documentOf({ roots, definition, types, directives }: MergedElements): DocumentNode {
  const operationTypes = Object.values(OperationTypeNode)
    .filter((operation) => types.has(roots[operation]))
    .map(
      (operation) =>
        ({ kind: Kind.OPERATION_TYPE_DEFINITION, operation, type: namedTypeNode(roots[operation]) }) as const,
    );
  const definitions: DefinitionNode[] = [
    {
      kind: Kind.SCHEMA_DEFINITION,
      description: definition && descriptionOf(definition),
      directives: definition?.directives ?? [],
      operationTypes,
    },
  ];
  for (const directive of directives.values()) {
    definitions.push({
      kind: Kind.DIRECTIVE_DEFINITION,
      name: nameNode(directive.name),
      description: descriptionOf(directive),
      arguments: inputNodes(directive.arguments),
      repeatable: directive.repeatable,
      locations: directive.on.map(nameNode),
    });
  }
  for (const type of types.values()) definitions.push(typeNode(type));
  return { kind: Kind.DOCUMENT, definitions };
}

/** Adds a scalar for each type that is named and missing, so that rules have a schema in which to report that. */
export function withStandIns(document: DocumentNode, { types, directives }: MergedElements): DocumentNode {
  const missing = new Set<string>();
  const collect = (members: ReadonlyMap<string, Pick<MergedInput, "type">>): void => {
    for (const { type } of members.values()) if (!types.has(namedType(type))) missing.add(namedType(type));
  };
  for (const type of types.values()) {
    collect(type.fields);
    collect(type.inputFields);
    for (const field of type.fields.values()) collect(field.arguments);
  }
  for (const directive of directives.values()) collect(directive.arguments);
  for (const { name } of specifiedScalarTypes) missing.delete(name);
  const standIns = [...missing].map((name) => ({ kind: Kind.SCALAR_TYPE_DEFINITION, name: nameNode(name) }) as const);
  return { ...document, definitions: [...document.definitions, ...standIns] };
}

function descriptionOf({ description: value }: MergedElement): StringValueNode | undefined {
  return value === undefined ? undefined : { kind: Kind.STRING, value, block: isPrintableAsBlockString(value) };
}

function headOf(element: MergedElement) {
  return { name: nameNode(element.name), description: descriptionOf(element), directives: element.directives };
}

function inputNodes(inputs: ReadonlyMap<string, MergedInput>): InputValueDefinitionNode[] {
  return Array.from(inputs.values(), (input) => ({
    kind: Kind.INPUT_VALUE_DEFINITION,
    ...headOf(input),
    type: input.type,
    defaultValue: input.defaultValue,
  }));
}

function typeNode(type: MergedType): TypeDefinitionNode {
  const head = headOf(type);
  switch (type.kind) {
    case "object":
    case "interface":
      return {
        kind: type.kind === "object" ? Kind.OBJECT_TYPE_DEFINITION : Kind.INTERFACE_TYPE_DEFINITION,
        ...head,
        interfaces: type.interfaces.map(namedTypeNode),
        fields: Array.from(type.fields.values(), (field) => ({
          kind: Kind.FIELD_DEFINITION,
          // Spelled out, since a spread for each of thousands of fields shows in the profile.
          name: nameNode(field.name),
          description: descriptionOf(field),
          directives: field.directives,
          arguments: inputNodes(field.arguments),
          type: field.type,
        })),
      };
    case "union":
      return { kind: Kind.UNION_TYPE_DEFINITION, ...head, types: type.members.map(namedTypeNode) };
    case "enum": {
      const values = Array.from(
        type.values.values(),
        (value) => ({ kind: Kind.ENUM_VALUE_DEFINITION, ...headOf(value) }) as const,
      );
      return { kind: Kind.ENUM_TYPE_DEFINITION, ...head, values };
    }
    case "input":
      return { kind: Kind.INPUT_OBJECT_TYPE_DEFINITION, ...head, fields: inputNodes(type.inputFields) };
    case "scalar":
      return { kind: Kind.SCALAR_TYPE_DEFINITION, ...head };
  }
}
