/** Apollo's composer keeps a default that lacks a required field in its supergraph, and leaves it out of its API schema. */
import { type DocumentNode, type GraphQLSchema, isInputType, Kind, typeFromAST } from "graphql";
import { valueFromAST } from "../../base/graphql-versions.ts";
import { mapElements } from "../elements.ts";
import { buildChecked } from "../file/checks.ts";

/** The document without the defaults that are no values of their types, and its schema. */
export function withValidDefaults(given: DocumentNode): { document: DocumentNode; schema: GraphQLSchema } {
  const schema = buildChecked(given);
  let hasChanged = false;
  const document = mapElements(given, (node) => {
    if (node.kind !== Kind.INPUT_VALUE_DEFINITION || !node.defaultValue) return node;
    const type = typeFromAST(schema, node.type);
    if (!isInputType(type) || valueFromAST(node.defaultValue, type) !== undefined) return node;
    hasChanged = true;
    return { ...node, defaultValue: undefined };
  });
  return hasChanged ? { document, schema: buildChecked(document) } : { document: given, schema };
}
