/**
 * Sees in one walk that an ordinary document is valid, in under a tenth of the time that graphql-js takes. It only ever
 * accepts: whatever is wrong or unusual is left to graphql-js, which has every rule and every message.
 *
 * Unusual are several operations, subscriptions, introspection, `@oneOf`, `@stream`, lists and objects for a custom
 * scalar, and fields that might have to be compared.
 */
import {
  type ArgumentNode,
  DirectiveLocation,
  type DirectiveNode,
  type DocumentNode,
  doTypesOverlap,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLArgument,
  type GraphQLCompositeType,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  isCompositeType,
  isInputObjectType,
  isInputType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  isTypeSubTypeOf,
  Kind,
  type NamedTypeNode,
  type ObjectFieldNode,
  type OperationDefinitionNode,
  OperationTypeNode,
  type SelectionSetNode,
  TypeNameMetaFieldDef,
  typeFromAST,
  type ValueNode,
  type VariableDefinitionNode,
} from "graphql";
import { valueFromAST } from "../base/graphql-versions.ts";
import { fieldTypeOf } from "../supergraph/field-type.ts";

type Fragments = ReadonlyMap<string, FragmentDefinitionNode>;

interface KeyUse {
  readonly name: string;
  readonly type: string;
  readonly hasArguments: boolean;
}

/** `operation` and `fragments` are the document's own. */
export function isPlainlyValid(
  api: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  fragments: Fragments,
): boolean {
  return document.definitions.length === 1 + fragments.size && new Walk(api, fragments).operation(operation);
}

class Walk {
  readonly #api: GraphQLSchema;
  readonly #fragments: Fragments;
  /** Whether each fragment that was entered has been left again. */
  readonly #entered = new Map<FragmentDefinitionNode, boolean>();
  readonly #variables = new Map<string, { readonly type: GraphQLInputType; readonly hasDefault: boolean }>();
  readonly #used = new Set<string>();
  /** The first field under each response key, wherever it stands. */
  readonly #keys = new Map<string, KeyUse>();
  /** Fields with one key can meet only through a fragment, and can conflict only if they differ. */
  #spreads = false;
  #mayDiffer = false;

  constructor(api: GraphQLSchema, fragments: Fragments) {
    this.#api = api;
    this.#fragments = fragments;
  }

  operation({ operation, variableDefinitions = [], directives, selectionSet }: OperationDefinitionNode): boolean {
    const root = operation !== OperationTypeNode.SUBSCRIPTION && this.#api.getRootType(operation);
    if (!root) return false;
    const place = operation === OperationTypeNode.QUERY ? DirectiveLocation.QUERY : DirectiveLocation.MUTATION;
    return (
      variableDefinitions.every((definition) => this.#declare(definition)) &&
      this.#directives(directives, place) &&
      this.#set(selectionSet, root) &&
      this.#used.size === variableDefinitions.length &&
      this.#entered.size === this.#fragments.size &&
      !(this.#spreads && this.#mayDiffer)
    );
  }

  #declare({ variable, type: node, defaultValue, directives }: VariableDefinitionNode): boolean {
    const type = typeFromAST(this.#api, node);
    if (!isInputType(type) || directives?.length || (defaultValue && !this.#value(defaultValue, type))) return false;
    const hasDefault = defaultValue !== undefined && defaultValue.kind !== Kind.NULL;
    this.#variables.set(variable.name.value, { type, hasDefault });
    return true;
  }

  #set({ selections }: SelectionSetNode, parent: GraphQLCompositeType): boolean {
    const keys = new Set<string>();
    for (const node of selections) {
      if (node.kind === Kind.FIELD) {
        const key = (node.alias ?? node.name).value;
        if (keys.has(key) || !this.#field(node, key, parent)) return false;
        keys.add(key);
        continue;
      }
      this.#spreads = true;
      if (node.kind === Kind.INLINE_FRAGMENT) {
        const type = node.typeCondition ? this.#narrowed(parent, node.typeCondition) : parent;
        if (!type || !this.#directives(node.directives, DirectiveLocation.INLINE_FRAGMENT)) return false;
        if (!this.#set(node.selectionSet, type)) return false;
      } else {
        const fragment = this.#fragments.get(node.name.value);
        if (!fragment || !this.#directives(node.directives, DirectiveLocation.FRAGMENT_SPREAD)) return false;
        if (!this.#fragment(fragment, parent)) return false;
      }
    }
    return true;
  }

  #fragment(fragment: FragmentDefinitionNode, parent: GraphQLCompositeType): boolean {
    const type = this.#narrowed(parent, fragment.typeCondition);
    if (!type) return false;
    const wasLeft = this.#entered.get(fragment);
    if (wasLeft !== undefined) return wasLeft;
    this.#entered.set(fragment, false);
    if (fragment.directives?.length || !this.#set(fragment.selectionSet, type)) return false;
    this.#entered.set(fragment, true);
    return true;
  }

  #narrowed(parent: GraphQLCompositeType, condition: NamedTypeNode): GraphQLCompositeType | undefined {
    const type = this.#api.getType(condition.name.value);
    return isCompositeType(type) && doTypesOverlap(this.#api, type, parent) ? type : undefined;
  }

  #field(node: FieldNode, key: string, parent: GraphQLCompositeType): boolean {
    const name = node.name.value;
    const definition =
      name === "__typename" ? TypeNameMetaFieldDef : "getFields" in parent ? parent.getFields()[name] : undefined;
    if (!definition || !this.#members(node.arguments, definition.args)) return false;
    if (!this.#directives(node.directives, DirectiveLocation.FIELD)) return false;
    const { text, composite } = fieldTypeOf(definition);
    const first = this.#keys.get(key);
    const hasArguments = Boolean(node.arguments?.length);
    if (!first) this.#keys.set(key, { name, type: text, hasArguments });
    else {
      this.#mayDiffer ||= first.name !== name || first.type !== text || first.hasArguments || hasArguments;
    }
    return composite ? !!node.selectionSet && this.#set(node.selectionSet, composite) : !node.selectionSet;
  }

  #directives(nodes: readonly DirectiveNode[] | undefined, place: DirectiveLocation): boolean {
    if (!nodes?.length) return true;
    const seen = new Set<string>();
    return nodes.every(({ name, arguments: given }) => {
      const definition = this.#api.getDirective(name.value);
      if (!definition?.locations.includes(place) || seen.has(name.value) || name.value === "stream") return false;
      seen.add(name.value);
      return this.#members(given, definition.args);
    });
  }

  /** Each that is given fills one position, and no required position is left. */
  #members(
    given: readonly (ArgumentNode | ObjectFieldNode)[] | undefined,
    positions: readonly (GraphQLArgument | GraphQLInputField)[],
  ): boolean {
    let filled = 0;
    for (const position of positions) {
      const member = given?.find((node) => node.name.value === position.name);
      if (member ? !this.#value(member.value, position.type) : isRequiredArgument(position)) return false;
      if (member) filled++;
    }
    return filled === (given?.length ?? 0);
  }

  #value(node: ValueNode, position: GraphQLInputType): boolean {
    const type = isNonNullType(position) ? position.ofType : position;
    if (node.kind === Kind.VARIABLE) {
      const variable = this.#variables.get(node.name.value);
      this.#used.add(node.name.value);
      return !!variable && isTypeSubTypeOf(this.#api, variable.type, variable.hasDefault ? type : position);
    }
    if (node.kind === Kind.NULL) return type === position;
    if (node.kind === Kind.LIST) return isListType(type) && node.values.every((item) => this.#value(item, type.ofType));
    const named = getNamedType(type);
    if (isInputObjectType(named))
      return (
        node.kind === Kind.OBJECT && !named.isOneOf && this.#members(node.fields, Object.values(named.getFields()))
      );
    return node.kind !== Kind.OBJECT && valueFromAST(node, named) !== undefined;
  }
}
