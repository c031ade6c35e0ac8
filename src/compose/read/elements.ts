/** Makes the elements of a location whose schema has been built. */
import {
  type ConstDirectiveNode,
  DEFAULT_DEPRECATION_REASON,
  type DirectiveDefinitionNode,
  type GraphQLArgument,
  type GraphQLDirective,
  GraphQLEnumType,
  type GraphQLField,
  type GraphQLInputField,
  GraphQLInputObjectType,
  GraphQLInterfaceType,
  type GraphQLNamedType,
  GraphQLObjectType,
  Kind,
  type SchemaDefinitionNode,
  type TypeDefinitionNode,
} from "graphql";
import { meantDefault } from "../source/loose-values.ts";
import {
  type DirectiveElement,
  directiveOf,
  type FieldElement,
  type InputElement,
  type SchemaElement,
  type SourceSchema,
  stringArgument,
  type TypeElement,
  type ValueElement,
} from "../source/source-schema.ts";
import { kindOf } from "./kinds.ts";

const NO_DIRECTIVES: readonly ConstDirectiveNode[] = [];
const NO_ARGUMENTS: ReadonlyMap<string, InputElement> = new Map();

function deprecationOf(directives: readonly ConstDirectiveNode[]): string | undefined {
  const directive = directiveOf({ directives }, "deprecated");
  return directive && (stringArgument(directive, "reason") ?? DEFAULT_DEPRECATION_REASON);
}

export function schemaElement(source: SourceSchema, node: SchemaDefinitionNode): SchemaElement {
  return {
    is: "schema",
    source,
    name: "schema",
    coordinate: "schema",
    node,
    directives: node.directives ?? NO_DIRECTIVES,
    omitted: false,
    inaccessible: false,
    description: node.description?.value,
  };
}

export function typeElement(
  source: SourceSchema,
  type: GraphQLNamedType,
  node: TypeDefinitionNode,
  extension: boolean,
): TypeElement {
  const fields = new Map<string, FieldElement>();
  const inputFields = new Map<string, InputElement>();
  const values = new Map<string, ValueElement>();
  const element: TypeElement = {
    is: "type",
    source,
    name: type.name,
    coordinate: type.name,
    node,
    directives: node.directives ?? NO_DIRECTIVES,
    omitted: false,
    inaccessible: false,
    description: node.description?.value,
    kind: kindOf(node),
    type,
    extension,
    fields,
    inputFields,
    values,
    interfaces: ("interfaces" in node && node.interfaces?.map(({ name }) => name.value)) || [],
    members: (node.kind === Kind.UNION_TYPE_DEFINITION && node.types?.map(({ name }) => name.value)) || [],
    role: undefined,
    resolvers: [],
  };
  if (type instanceof GraphQLObjectType || type instanceof GraphQLInterfaceType) {
    for (const field of Object.values(type.getFields())) addField(fields, element, field);
  } else if (type instanceof GraphQLInputObjectType) {
    for (const field of Object.values(type.getFields())) addInput(inputFields, element, field);
  } else if (type instanceof GraphQLEnumType) {
    for (const { name, astNode } of type.getValues()) {
      if (!astNode) continue;
      const directives = astNode.directives ?? NO_DIRECTIVES;
      values.set(name, {
        is: "value",
        source,
        name,
        coordinate: `${type.name}.${name}`,
        node: astNode,
        directives,
        omitted: false,
        inaccessible: false,
        description: astNode.description?.value,
        parent: element,
        deprecation: deprecationOf(directives),
      });
    }
  }
  return element;
}

export function directiveElement(
  source: SourceSchema,
  directive: GraphQLDirective,
  node: DirectiveDefinitionNode,
): DirectiveElement {
  const inputs = new Map<string, InputElement>();
  const element: DirectiveElement = {
    is: "directive",
    source,
    name: directive.name,
    coordinate: `@${directive.name}`,
    node,
    directives: NO_DIRECTIVES,
    omitted: false,
    inaccessible: false,
    description: node.description?.value,
    arguments: inputs,
    on: directive.locations,
    repeatable: directive.isRepeatable,
  };
  for (const argument of directive.args) addInput(inputs, element, argument);
  return element;
}

function addField(fields: Map<string, FieldElement>, parent: TypeElement, field: GraphQLField<unknown, unknown>): void {
  const node = field.astNode;
  if (!node) return;
  const directives = node.directives ?? NO_DIRECTIVES;
  const inputs = field.args.length > 0 ? new Map<string, InputElement>() : undefined;
  const element: FieldElement = {
    is: "field",
    source: parent.source,
    name: field.name,
    coordinate: `${parent.name}.${field.name}`,
    node,
    directives,
    omitted: false,
    inaccessible: false,
    description: node.description?.value,
    parent,
    type: field.type,
    arguments: inputs ?? NO_ARGUMENTS,
    deprecation: deprecationOf(directives),
    overridden: false,
  };
  if (inputs) for (const argument of field.args) addInput(inputs, element, argument);
  fields.set(field.name, element);
}

function addInput(
  inputs: Map<string, InputElement>,
  parent: InputElement["parent"],
  input: GraphQLArgument | GraphQLInputField,
): void {
  const node = input.astNode;
  if (!node) return;
  const directives = node.directives ?? NO_DIRECTIVES;
  inputs.set(input.name, {
    is: parent.is === "type" ? "inputField" : "argument",
    source: parent.source,
    name: input.name,
    coordinate: parent.is === "type" ? `${parent.name}.${input.name}` : `${parent.coordinate}(${input.name}:)`,
    node,
    directives,
    omitted: false,
    inaccessible: false,
    description: node.description?.value,
    parent,
    type: input.type,
    deprecation: deprecationOf(directives),
    defaultValue: meantDefault(node.defaultValue, input.type),
  });
}
