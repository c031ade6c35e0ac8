/**
 * The API schema: the supergraph as one audience sees it. With no profile, or one that nothing names, that is the
 * elements that name no profiles. The profile `*` sees all but what is inaccessible.
 */
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  type InputValueDefinitionNode,
  isEnumType,
  isInputObjectType,
  isInputType,
  Kind,
  type NamedTypeNode,
  typeFromAST,
} from "graphql";
import { buildASTSchema, print } from "../base/graphql-versions.ts";
import { mapElements } from "./elements.ts";
import { spreadHiding } from "./hiding.ts";
import type { Supergraph } from "./model.ts";

interface View {
  readonly document: DocumentNode;
  readonly schema: GraphQLSchema;
}

interface Views {
  readonly names: ReadonlySet<string>;
  readonly byProfile: Map<string | undefined, View>;
}

const EVERYTHING = "*";
const memo = new WeakMap<Supergraph, Views>();

export function apiSchema(supergraph: Supergraph, profile?: string): GraphQLSchema {
  return viewOf(supergraph, profile).schema;
}

/** The API schema as SDL, with its applied directives. */
export function printApiSchema(supergraph: Supergraph, profile?: string): string {
  const { document, schema } = viewOf(supergraph, profile);
  const definitions = document.definitions.filter((definition) => !goesWithoutSaying(definition, schema));
  return `${print({ kind: Kind.DOCUMENT, definitions })}\n`;
}

/** The profiles that some element names, sorted. */
export function profileNames(supergraph: Supergraph): string[] {
  return [...viewsOf(supergraph).names].sort();
}

function viewsOf(supergraph: Supergraph): Views {
  const views = memo.get(supergraph) ?? {
    names: new Set([...supergraph.profiles.values()].flat()),
    byProfile: new Map(),
  };
  memo.set(supergraph, views);
  return views;
}

function viewOf(supergraph: Supergraph, asked: string | undefined): View {
  const { names, byProfile } = viewsOf(supergraph);
  // All unknown names share one view, so that clients cannot grow the memo.
  const profile = asked === EVERYTHING || (asked !== undefined && names.has(asked)) ? asked : undefined;
  const view = byProfile.get(profile) ?? buildView(supergraph, profile);
  byProfile.set(profile, view);
  return view;
}

/** The coordinates that are marked as hidden from a profile, without what they take along. */
export function hiddenFrom(supergraph: Supergraph, profile: string | undefined): string[] {
  const marked = [...supergraph.inaccessible];
  for (const [coordinate, profiles] of profile === EVERYTHING ? [] : supergraph.profiles) {
    if (profile === undefined || !profiles.includes(profile)) marked.push(coordinate);
  }
  return marked;
}

function buildView(supergraph: Supergraph, profile: string | undefined): View {
  const marked = hiddenFrom(supergraph, profile);
  if (marked.length === 0) return { document: supergraph.document, schema: supergraph.schema };
  const document = new Redactor(supergraph.schema, spreadHiding(supergraph.schema, marked)).redact(supergraph.document);
  // A profile may see no root field at all. Its requests should then fail validation, not throw.
  return { document, schema: buildASTSchema(document, { assumeValid: true }) };
}

/** Removes hidden elements from a document, and every mention of them. */
class Redactor {
  readonly #schema: GraphQLSchema;
  readonly #hidden: ReadonlySet<string>;

  constructor(schema: GraphQLSchema, hidden: ReadonlySet<string>) {
    this.#schema = schema;
    this.#hidden = hidden;
  }

  redact(document: DocumentNode): DocumentNode {
    const visible = ({ name }: NamedTypeNode): boolean => !this.#hidden.has(name.value);
    return mapElements(document, (node, coordinate) => {
      if (this.#hidden.has(coordinate)) return undefined;
      return {
        ...node,
        ...("directives" in node && { directives: node.directives?.flatMap((use) => this.#directive(use)) }),
        ...("interfaces" in node && { interfaces: node.interfaces?.filter(visible) }),
        ...("types" in node && { types: node.types?.filter(visible) }),
        ...("operationTypes" in node && { operationTypes: node.operationTypes?.filter(({ type }) => visible(type)) }),
        ...(node.kind === Kind.INPUT_VALUE_DEFINITION && { defaultValue: this.#defaultOf(node) }),
      };
    });
  }

  #defaultOf({ type, defaultValue }: InputValueDefinitionNode): ConstValueNode | undefined {
    const built = typeFromAST(this.#schema, type);
    return defaultValue && isInputType(built) && this.#reveals(defaultValue, built) ? undefined : defaultValue;
  }

  #directive(use: ConstDirectiveNode): ConstDirectiveNode[] {
    const name = use.name.value;
    if (this.#hidden.has(`@${name}`)) return [];
    const shown = use.arguments?.filter((argument) => !this.#hidden.has(`@${name}(${argument.name.value}:)`));
    const reveals = this.#schema.getDirective(name)?.args.some(({ name, type }) => {
      return shown?.some((argument) => argument.name.value === name && this.#reveals(argument.value, type));
    });
    return reveals ? [] : [{ ...use, arguments: shown }];
  }

  #reveals(value: ConstValueNode, type: GraphQLInputType): boolean {
    if (value.kind === Kind.LIST) return value.values.some((item) => this.#reveals(item, type));
    const named = getNamedType(type);
    if (value.kind === Kind.ENUM && isEnumType(named)) return this.#hidden.has(`${named.name}.${value.value}`);
    if (value.kind !== Kind.OBJECT || !isInputObjectType(named)) return false;
    return value.fields.some(({ name, value }) => {
      const field = named.getFields()[name.value];
      return this.#hidden.has(`${named.name}.${name.value}`) || (field && this.#reveals(value, field.type));
    });
  }
}

/** Whether this is a `schema { … }` that says only what SDL assumes without one. */
function goesWithoutSaying(definition: DefinitionNode, schema: GraphQLSchema): boolean {
  if (definition.kind !== Kind.SCHEMA_DEFINITION || definition.description || definition.directives?.length) {
    return false;
  }
  return (
    schema.getType("Query") === (schema.getQueryType() ?? undefined) &&
    schema.getType("Mutation") === (schema.getMutationType() ?? undefined) &&
    schema.getType("Subscription") === (schema.getSubscriptionType() ?? undefined)
  );
}
