/** Holds a parsed document to the limits, validates it, and picks the operation to run. */
import {
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLError,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  validate,
} from "graphql";
import { specifiedRules } from "../base/graphql-versions.ts";
import { coded, withCode } from "./coded-error.ts";
import { conditionVariablesOf } from "./conditions.ts";
import { streamOnListField } from "./incremental-directives.ts";
import { oneOfVariables } from "./one-of-variables.ts";
import { isPlainlyValid } from "./plainly-valid.ts";

const RULES = [...specifiedRules, oneOfVariables, streamOnListField];

export interface DocumentLimits {
  readonly depth: number;
  readonly introspection?: boolean | undefined;
  readonly validation?: boolean | undefined;
}

export interface ValidOperation {
  readonly node: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  /** The variables that `@skip` and `@include` read. */
  readonly conditions: readonly string[];
  /** The names of the fields that it selects. */
  readonly fieldNames: ReadonlySet<string>;
  /** Whether it has a `@defer` that counts. Each event of a subscription is sent whole. */
  readonly defers: boolean;
}

export function validateOperation(
  api: GraphQLSchema,
  document: DocumentNode,
  operationName: string | undefined,
  { depth, introspection = true, validation = true }: DocumentLimits,
): ValidOperation | readonly GraphQLError[] {
  const operations = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  const node = operationName
    ? operations.find(({ name }) => name?.value === operationName)
    : operations.length === 1
      ? operations[0]
      : undefined;
  // Depth comes first, since validation is slow on the very documents that it refuses.
  const survey = node && surveyOf(node, fragments);
  if (survey && survey.depth > depth) {
    return [
      coded(
        `The operation nests fields ${survey.depth} deep, and limits.depth allows ${depth}. Select less at once.`,
        "TOO_DEEP",
        node,
      ),
    ];
  }
  if (!introspection && (survey?.fieldNames.has("__schema") || survey?.fieldNames.has("__type"))) {
    return [coded("Introspection is turned off here (limits.introspection).", "INTROSPECTION_DISABLED", node)];
  }
  const isValid = !validation || (node !== undefined && isPlainlyValid(api, document, node, fragments));
  // Suggestions would give the schema away, a name at a time.
  const errors = isValid ? [] : validate(api, document, RULES, { hideSuggestions: !introspection });
  // graphql-js gives up on comparing fields with one key, and says only this.
  if (errors.some(({ message }) => message === "Validation aborted.")) {
    return [coded("The document repeats fields too often to be validated. Select each field once.", "TOO_COMPLEX")];
  }
  if (errors.length > 0) return errors.map((error) => withCode(error, "GRAPHQL_VALIDATION_FAILED"));
  if (node && !api.getRootType(node.operation)) {
    return [coded(`This graph has no ${node.operation} root.`, "GRAPHQL_VALIDATION_FAILED", node)];
  }
  if (node && survey) {
    const { conditions, fieldNames, defers } = survey;
    return {
      node,
      fragments,
      conditions: [...conditions],
      fieldNames,
      defers: defers && node.operation !== "subscription",
    };
  }
  const names = operations.map(({ name }) => name?.value ?? "(unnamed)").join(", ");
  const message = operationName
    ? `Unknown operation named "${operationName}".`
    : "Must provide operation name if query contains multiple operations.";
  return [coded(`${message} The document has: ${names}.`, "OPERATION_NOT_FOUND")];
}

function surveyOf(operation: OperationDefinitionNode, fragments: ValidOperation["fragments"]) {
  const conditions = new Set<string>();
  const fieldNames = new Set<string>();
  const depths = new Map<string, number>();
  let defers = false;
  const depthOfFragment = (name: string): number => {
    if (!depths.has(name)) {
      // A cycle counts as nothing here, and validation reports it.
      depths.set(name, 0);
      depths.set(name, depthOf(fragments.get(name)?.selectionSet));
    }
    return depths.get(name) ?? 0;
  };
  const depthOf = (set: SelectionSetNode | undefined): number => {
    if (!set) return 0;
    let deepest = 0;
    for (const node of set.selections) {
      if (node.directives?.length) {
        for (const name of conditionVariablesOf(node.directives)) conditions.add(name);
        defers ||= node.directives.some(({ name }) => name.value === "defer");
      }
      if (node.kind === Kind.FIELD) fieldNames.add(node.name.value);
      const inner = node.kind === Kind.FRAGMENT_SPREAD ? depthOfFragment(node.name.value) : depthOf(node.selectionSet);
      deepest = Math.max(deepest, inner + (node.kind === Kind.FIELD ? 1 : 0));
    }
    return deepest;
  };
  const depth = depthOf(operation.selectionSet);
  return { depth, conditions, fieldNames, defers };
}
