/** What an operation uses of a schema, whatever its variables and conditions are. It holds names of the schema, and no value. */
import {
  type ArgumentNode,
  type DirectiveNode,
  type GraphQLArgument,
  type GraphQLEnumType,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isScalarType,
  Kind,
  type SelectionSetNode,
  typeFromAST,
  type ValueNode,
} from "graphql";
import type { ValidOperation } from "./validate.ts";

export interface UsedCoordinates {
  /** Of types, fields, arguments, input fields, enum values that are sent, and directives. */
  readonly all: ReadonlySet<string>;
  readonly deprecated: ReadonlySet<string>;
  /** The arguments and input fields whose value stands in the text, and is not null. */
  readonly withValue: ReadonlySet<string>;
  readonly inputScalars: ReadonlySet<string>;
  readonly outputEnums: ReadonlySet<GraphQLEnumType>;
}

export interface Deprecatable {
  readonly deprecationReason?: string | null | undefined;
}

export const isDeprecated = ({ deprecationReason }: Deprecatable): boolean => typeof deprecationReason === "string";

type Operation = Pick<ValidOperation, "node" | "fragments">;

/** The operation need not be valid: what the schema lacks is passed over. */
export function coordinatesUsedBy(operation: Operation, schema: GraphQLSchema): UsedCoordinates {
  return new Walk(operation, schema);
}

class Walk implements UsedCoordinates {
  readonly all = new Set<string>();
  readonly deprecated = new Set<string>();
  readonly withValue = new Set<string>();
  readonly inputScalars = new Set<string>();
  readonly outputEnums = new Set<GraphQLEnumType>();
  readonly #schema: GraphQLSchema;
  readonly #spread = new Set<string>();
  readonly #wholeTypes = new Set<GraphQLNamedType>();

  constructor({ node, fragments }: Operation, schema: GraphQLSchema) {
    this.#schema = schema;
    for (const { type, directives } of node.variableDefinitions ?? []) {
      this.#wholeType(getNamedType(typeFromAST(schema, type)));
      this.#directives(directives);
    }
    this.#directives(node.directives);
    this.#selections(node.selectionSet, schema.getRootType(node.operation) ?? undefined);
    for (const name of this.#spread) {
      const fragment = fragments.get(name);
      this.#directives(fragment?.directives);
      if (fragment) this.#selections(fragment.selectionSet, typeFromAST(schema, fragment.typeCondition));
    }
  }

  #add(coordinate: string, element: Deprecatable): void {
    this.all.add(coordinate);
    if (isDeprecated(element)) this.deprecated.add(coordinate);
  }

  #selections({ selections }: SelectionSetNode, parent: GraphQLNamedType | undefined): void {
    if (parent) this.all.add(parent.name);
    const fields = isObjectType(parent) || isInterfaceType(parent) ? parent.getFields() : undefined;
    for (const node of selections) {
      this.#directives(node.directives);
      if (node.kind === Kind.FRAGMENT_SPREAD) this.#spread.add(node.name.value);
      else if (node.kind === Kind.INLINE_FRAGMENT)
        this.#selections(
          node.selectionSet,
          node.typeCondition ? typeFromAST(this.#schema, node.typeCondition) : parent,
        );
      else {
        const coordinate = `${parent}.${node.name.value}`;
        const field = fields?.[node.name.value];
        const type = getNamedType(field?.type);
        if (field) this.#add(coordinate, field);
        else if (parent && node.name.value === "__typename") this.all.add(coordinate);
        if (type) this.all.add(type.name);
        if (isEnumType(type)) this.outputEnums.add(type);
        this.#arguments(coordinate, field?.args, node.arguments);
        if (node.selectionSet) this.#selections(node.selectionSet, type);
      }
    }
  }

  #directives(nodes: readonly DirectiveNode[] = []): void {
    for (const node of nodes) {
      const directive = this.#schema.getDirective(node.name.value);
      if (!directive) continue;
      this.all.add(`@${directive.name}`);
      this.#arguments(`@${directive.name}`, directive.args, node.arguments);
    }
  }

  #arguments(owner: string, known: readonly GraphQLArgument[] = [], nodes: readonly ArgumentNode[] = []): void {
    for (const { name, value } of nodes) {
      const argument = known.find((one) => one.name === name.value);
      if (argument) this.#input(`${owner}(${argument.name}:)`, argument, value);
    }
  }

  #input(coordinate: string, input: GraphQLArgument | GraphQLInputField, value: ValueNode): void {
    this.#add(coordinate, input);
    if (value.kind !== Kind.NULL && value.kind !== Kind.VARIABLE) this.withValue.add(coordinate);
    this.#value(value, getNamedType(input.type));
  }

  /** What a custom scalar holds is a value, even where it looks like a field or an enum's member. */
  #value(value: ValueNode, type: GraphQLNamedType): void {
    this.all.add(type.name);
    if (isScalarType(type)) this.inputScalars.add(type.name);
    else if (value.kind === Kind.LIST) for (const item of value.values) this.#value(item, type);
    else if (value.kind === Kind.ENUM && isEnumType(type)) {
      const member = type.getValue(value.value);
      if (member) this.#add(`${type}.${member.name}`, member);
    } else if (value.kind === Kind.OBJECT && isInputObjectType(type)) {
      for (const given of value.fields) {
        const field = type.getFields()[given.name.value];
        if (field) this.#input(`${type}.${field.name}`, field, given.value);
      }
    }
  }

  /** A variable may hold any value of its type, so it uses all of that type. */
  #wholeType(type: GraphQLNamedType | undefined): void {
    if (!type || this.#wholeTypes.has(type)) return;
    this.#wholeTypes.add(type);
    this.all.add(type.name);
    if (isScalarType(type)) this.inputScalars.add(type.name);
    if (isEnumType(type)) for (const member of type.getValues()) this.#add(`${type}.${member.name}`, member);
    for (const field of isInputObjectType(type) ? Object.values(type.getFields()) : []) {
      this.#add(`${type}.${field.name}`, field);
      this.#wholeType(getNamedType(field.type));
    }
  }
}
