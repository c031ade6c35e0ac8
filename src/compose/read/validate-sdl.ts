/** graphql's `validateSDL`, less its visits to the nodes that no rule looks at, which are half of all. */
import { type ASTKindToNode, type DocumentNode, type GraphQLError, visit } from "graphql";
import { QueryDocumentKeys } from "graphql/language/ast.js";
import { specifiedSDLRules } from "graphql/validation/specifiedRules.js";
import { SDLValidationContext } from "graphql/validation/ValidationContext.js";
import { together } from "../../supergraph/together.ts";

const PASSED_OVER: ReadonlySet<string> = new Set(["name", "description", "locations"]);

// The entries are those of graphql's own table, whose type `Object.fromEntries` loses.
const CHILDREN = Object.fromEntries(
  Object.entries(QueryDocumentKeys).map(([kind, keys]) => [kind, keys.filter((key) => !PASSED_OVER.has(key))]),
) as { [Kind in keyof ASTKindToNode]?: readonly (keyof ASTKindToNode[Kind])[] };

export function validateSDL(document: DocumentNode): GraphQLError[] {
  const errors: GraphQLError[] = [];
  const context = new SDLValidationContext(document, undefined, (error) => errors.push(error));
  visit(document, together(specifiedSDLRules)(context), CHILDREN);
  return errors;
}
