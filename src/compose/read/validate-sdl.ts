/** graphql's `validateSDL`, less its visits to the nodes that no rule looks at, which are half of all. */
import {
  type ASTKindToNode,
  type ASTVisitFn,
  type DocumentNode,
  type FieldDefinitionNode,
  type GraphQLError,
  getEnterLeaveForKind,
  Kind,
  visit,
} from "graphql";
import { QueryDocumentKeys } from "graphql/language/ast.js";
import { specifiedSDLRules } from "graphql/validation/specifiedRules.js";
import { SDLValidationContext } from "graphql/validation/ValidationContext.js";
import { together } from "../../supergraph/together.ts";
import { namedType, typeNamesIn } from "../type-nodes.ts";

const PASSED_OVER: ReadonlySet<string> = new Set(["name", "description", "locations"]);

// The entries are those of graphql's own table, whose type `Object.fromEntries` loses.
const CHILDREN = Object.fromEntries(
  Object.entries(QueryDocumentKeys).map(([kind, keys]) => [kind, keys.filter((key) => !PASSED_OVER.has(key))]),
) as { [Kind in keyof ASTKindToNode]?: readonly (keyof ASTKindToNode[Kind])[] };

export function validateSDL(document: DocumentNode): GraphQLError[] {
  const errors: GraphQLError[] = [];
  const context = new SDLValidationContext(document, undefined, (error) => errors.push(error));
  const rules = together(specifiedSDLRules)(context);
  const { enter, leave } = getEnterLeaveForKind(rules, Kind.FIELD_DEFINITION);
  const known = typeNamesIn(document.definitions);
  // Most fields are a name and a known type. Their names are checked at their parent, which leaves nothing to visit.
  const enterField: ASTVisitFn<FieldDefinitionNode> = (node, ...rest) =>
    node.arguments?.length || node.directives?.length || !known.has(namedType(node.type))
      ? enter?.(node, ...rest)
      : false;
  visit(document, { ...rules, FieldDefinition: { enter: enterField, leave } }, CHILDREN);
  return errors;
}
