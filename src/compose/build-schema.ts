/**
 * What graphql's `buildASTSchema` builds, for the composer's documents: valid SDL with a `schema` and no extensions.
 * graphql makes two hash tables for each field and wraps each type anew, which a hundred locations make costly.
 */
import {
  type DirectiveDefinitionNode,
  type DocumentNode,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  type GraphQLArgumentConfig,
  GraphQLDeprecatedDirective,
  GraphQLDirective,
  type GraphQLDirectiveConfig,
  GraphQLEnumType,
  type GraphQLEnumValueConfig,
  type GraphQLFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInterfaceType,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  type GraphQLNullableType,
  GraphQLObjectType,
  GraphQLOneOfDirective,
  type GraphQLOutputType,
  GraphQLScalarType,
  GraphQLSchema,
  GraphQLSpecifiedByDirective,
  type GraphQLType,
  GraphQLUnionType,
  getDirectiveValues,
  type InputValueDefinitionNode,
  introspectionTypes,
  isTypeDefinitionNode,
  Kind,
  type NameNode,
  specifiedDirectives,
  specifiedScalarTypes,
  type TypeDefinitionNode,
  type TypeNode,
  valueFromAST,
} from "graphql";

const BUILT_IN = new Map([...specifiedScalarTypes, ...introspectionTypes].map((type) => [type.name, type]));

/** graphql keeps an object without a prototype as it is, so all elements share this one. */
const extensions: Readonly<Record<string, never>> = Object.freeze(Object.create(null));

export function buildSchema({ definitions }: DocumentNode, assumeValid = false): GraphQLSchema {
  const builder = new Builder();
  const types = definitions.filter(isTypeDefinitionNode).map((node) => builder.define(node));
  const astNode = definitions.find((node) => node.kind === Kind.SCHEMA_DEFINITION);
  const roots = astNode?.operationTypes.map(({ operation, type }) => [operation, builder.typeOf(type)]);
  const own = definitions
    .filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION)
    .map((node) => builder.directive(node));
  return new GraphQLSchema({
    ...Object.fromEntries(roots ?? []),
    description: astNode?.description?.value,
    types,
    directives: [...own, ...specifiedDirectives.filter(({ name }) => !own.some((other) => other.name === name))],
    astNode,
    assumeValid,
  });
}

/** The casts trust that each type is of a kind that may stand in its place. `validateSchema` finds where one is not. */
class Builder {
  readonly #types = new Map<string, GraphQLNamedType>(BUILT_IN);
  readonly #lists = new Map<GraphQLType, GraphQLType>();
  readonly #nonNulls = new Map<GraphQLType, GraphQLType>();

  define(node: TypeDefinitionNode): GraphQLNamedType {
    const type = BUILT_IN.get(node.name.value) ?? this.#named(node);
    this.#types.set(type.name, type);
    return type;
  }

  typeOf(node: TypeNode): GraphQLType {
    if (node.kind === Kind.NAMED_TYPE) {
      const named = this.#types.get(node.name.value);
      if (!named) throw new Error(`Unknown type: "${node.name.value}".`);
      return named;
    }
    const inner = this.typeOf(node.type);
    const wrapped = node.kind === Kind.LIST_TYPE ? this.#lists : this.#nonNulls;
    let type = wrapped.get(inner);
    if (!type) {
      type = node.kind === Kind.LIST_TYPE ? new GraphQLList(inner) : new GraphQLNonNull(inner as GraphQLNullableType);
      wrapped.set(inner, type);
    }
    return type;
  }

  directive(astNode: DirectiveDefinitionNode): GraphQLDirective {
    return new GraphQLDirective({
      name: astNode.name.value,
      description: astNode.description?.value,
      locations: astNode.locations.map(({ value }) => value) as GraphQLDirectiveConfig["locations"],
      isRepeatable: astNode.repeatable,
      args: byName(astNode.arguments, this.#input),
      extensions,
      astNode,
    });
  }

  #named(astNode: TypeDefinitionNode): GraphQLNamedType {
    const name = astNode.name.value;
    const description = astNode.description?.value;
    switch (astNode.kind) {
      case Kind.OBJECT_TYPE_DEFINITION:
      case Kind.INTERFACE_TYPE_DEFINITION: {
        const interfaces = () => (astNode.interfaces ?? []).map((type) => this.typeOf(type) as GraphQLInterfaceType);
        const fields = () => byName(astNode.fields, this.#field);
        return astNode.kind === Kind.OBJECT_TYPE_DEFINITION
          ? new GraphQLObjectType({ name, description, interfaces, fields, extensions, astNode })
          : new GraphQLInterfaceType({ name, description, interfaces, fields, extensions, astNode });
      }
      case Kind.UNION_TYPE_DEFINITION: {
        const types = () => (astNode.types ?? []).map((type) => this.typeOf(type) as GraphQLObjectType);
        return new GraphQLUnionType({ name, description, types, extensions, astNode });
      }
      case Kind.ENUM_TYPE_DEFINITION:
        return new GraphQLEnumType({
          name,
          description,
          values: byName(astNode.values, enumValueOf),
          extensions,
          astNode,
        });
      case Kind.INPUT_OBJECT_TYPE_DEFINITION: {
        const fields = () => byName(astNode.fields, this.#input);
        const isOneOf = getDirectiveValues(GraphQLOneOfDirective, astNode) !== undefined;
        return new GraphQLInputObjectType({ name, description, fields, isOneOf, extensions, astNode });
      }
      case Kind.SCALAR_TYPE_DEFINITION: {
        const specifiedByURL = getDirectiveValues(GraphQLSpecifiedByDirective, astNode)?.url as string | undefined;
        return new GraphQLScalarType({ name, description, specifiedByURL, extensions, astNode });
      }
    }
  }

  readonly #field = (astNode: FieldDefinitionNode): GraphQLFieldConfig<unknown, unknown> => ({
    type: this.typeOf(astNode.type) as GraphQLOutputType,
    description: astNode.description?.value,
    args: astNode.arguments?.length ? byName(astNode.arguments, this.#input) : undefined,
    deprecationReason: deprecationOf(astNode),
    extensions,
    astNode,
  });

  readonly #input = (astNode: InputValueDefinitionNode): GraphQLArgumentConfig => {
    const type = this.typeOf(astNode.type) as GraphQLInputType;
    return {
      type,
      description: astNode.description?.value,
      defaultValue: valueFromAST(astNode.defaultValue, type),
      deprecationReason: deprecationOf(astNode),
      extensions,
      astNode,
    };
  };
}

function enumValueOf(astNode: EnumValueDefinitionNode): GraphQLEnumValueConfig {
  return { description: astNode.description?.value, deprecationReason: deprecationOf(astNode), extensions, astNode };
}

function deprecationOf(node: FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode) {
  if (!node.directives?.length) return undefined;
  // graphql has checked the reason against its type.
  return getDirectiveValues(GraphQLDeprecatedDirective, node)?.reason as string | null | undefined;
}

function byName<Node extends { readonly name: NameNode }, Config>(
  nodes: readonly Node[] | undefined,
  configOf: (node: Node) => Config,
): Record<string, Config> {
  const configs: Record<string, Config> = Object.create(null);
  for (const node of nodes ?? []) configs[node.name.value] = configOf(node);
  return configs;
}
