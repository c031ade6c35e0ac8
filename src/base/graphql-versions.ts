/**
 * The functions in which graphql 16 and 17 differ, made to behave as 16's do, so that a supergraph's text and a client's
 * answers do not depend on which is installed. The linter keeps the rest of `src` from importing these from graphql
 * itself. docs/guides/deployment.md lists the differences that remain.
 */
import type {
  ASTNode,
  BuildSchemaOptions,
  ConstValueNode,
  DocumentNode,
  EnumValueNode,
  GraphQLArgument,
  GraphQLError,
  GraphQLInputField,
  GraphQLInputType,
  GraphQLSchema,
  IntrospectionQuery,
  ParseOptions,
  Source,
  ValidationRule,
  ValueNode,
} from "graphql";
import * as graphql from "graphql";

type Path = readonly (string | number)[];

/** What only 17 exports. The types that we compile against are 16's. */
interface Added {
  readonly coerceInputLiteral: (value: ValueNode, type: GraphQLInputType) => unknown;
  readonly experimentalExecuteIncrementally: typeof graphql.execute;
  readonly validateInputValue: (
    value: unknown,
    type: GraphQLInputType,
    onError: (error: GraphQLError, path: Path) => void,
  ) => void;
  readonly [rule: `${string}Rule`]: ValidationRule;
}

const v17 = graphql.versionInfo.major >= 17 ? (graphql as unknown as Added) : undefined;

/** 17 would accept an empty selection set. */
export function parse(source: string | Source, options?: ParseOptions): DocumentNode {
  const strict = { ...options, allowEmptySelectionSets: false };
  return graphql.parse(source, strict);
}

/** 17 would put spaces inside an object's braces, and break a long object or list into lines. */
export function print(node: ASTNode): string {
  if (!v17) return graphql.print(node);
  const verbatim = (value: string): EnumValueNode => ({ kind: graphql.Kind.ENUM, value });
  const joined = (items: readonly ASTNode[]): string => items.map((item) => graphql.print(item)).join(", ");
  return graphql.print(
    graphql.visit(node, {
      ListValue: { leave: ({ values }) => verbatim(`[${joined(values)}]`) },
      ObjectValue: { leave: ({ fields }) => verbatim(`{${joined(fields)}}`) },
    }),
  );
}

/** Gives nothing if the literal does not fit. 17's function of this name takes `1.0` for an Int, and `A` for a String. */
export const valueFromAST: Added["coerceInputLiteral"] = v17?.coerceInputLiteral ?? graphql.valueFromAST;

export function coerceInputValue(
  value: unknown,
  type: GraphQLInputType,
  onError: (error: GraphQLError, path: Path) => void,
): unknown {
  v17?.validateInputValue(value, type, onError);
  return graphql.coerceInputValue(value, type, (path, _, error) => onError(error, path));
}

export function buildASTSchema(document: DocumentNode, options?: BuildSchemaOptions): GraphQLSchema {
  try {
    return withCoercedDefaults(graphql.buildASTSchema(document, options));
  } catch (error) {
    // 17 throws for `@deprecated(reason: null)`, which 16 takes as not deprecated. It is too rare to search for first.
    const without = graphql.visit(document, {
      Directive: ({ name, arguments: given }) =>
        name.value === "deprecated" && given?.[0]?.value.kind === graphql.Kind.NULL ? null : undefined,
    });
    if (without === document) throw error;
    return buildASTSchema(without, options);
  }
}

export function buildClientSchema(introspection: IntrospectionQuery): GraphQLSchema {
  return withCoercedDefaults(graphql.buildClientSchema(introspection));
}

/**
 * 17 keeps a default as a literal in `default`, and refuses the whole schema if one does not fit its type. It still
 * accepts 16's `defaultValue`, which is coerced, and is undefined for a literal that does not fit.
 */
function withCoercedDefaults(schema: GraphQLSchema): GraphQLSchema {
  if (!v17) return schema;
  const inputs: ((GraphQLArgument | GraphQLInputField) & { default?: { literal?: ConstValueNode } })[] = [
    ...schema.getDirectives().flatMap(({ args }) => args),
    ...Object.values(schema.getTypeMap())
      .flatMap((type) => ("getFields" in type ? Object.values(type.getFields()) : []))
      .flatMap((field) => ("args" in field ? field.args : field)),
  ];
  for (const input of inputs) {
    const literal = input.default?.literal;
    if (!literal) continue;
    input.default = undefined;
    // On demand, since one default may be filled in from a later one.
    Object.defineProperty(input, "defaultValue", { get: () => valueFromAST(literal, input.type) });
  }
  // As in 16, a default that holds itself fails the build.
  for (const input of inputs) Object.defineProperty(input, "defaultValue", { value: input.defaultValue });
  return schema;
}

/** 17 would refuse a deprecated field whose interface's field is not deprecated. Merging makes those from valid schemas. */
export function validateSchema(schema: GraphQLSchema): GraphQLError[] {
  return graphql.validateSchema(schema).filter(({ message }) => !message.includes(" is not deprecated, so "));
}

const ADDED_RULES = [
  v17?.KnownOperationTypesRule,
  v17?.DeferStreamDirectiveLabelRule,
  v17?.DeferStreamDirectiveOnRootFieldRule,
  v17?.DeferStreamDirectiveOnValidOperationsRule,
  v17?.StreamDirectiveOnListFieldRule,
];

/** Without 17's rules for a missing root, `@defer` and `@stream`, for all of which the router has its own. */
export const specifiedRules = graphql.specifiedRules.filter((rule) => !ADDED_RULES.includes(rule));

/** For operations without `@defer` and `@stream`. 17's function of this name refuses a schema that declares them. */
export const execute = v17?.experimentalExecuteIncrementally ?? graphql.execute;
