import { type DirectiveDefinitionNode, Kind, parse } from "graphql";
import { nameNode } from "./type-nodes.ts";

/** Declares a directive whose name the configuration may choose. `rest` is all that follows the name. */
export function declareDirective(name: string, rest: string): DirectiveDefinitionNode {
  const [node] = parse(`directive @d ${rest}`, { noLocation: true }).definitions;
  if (node?.kind !== Kind.DIRECTIVE_DEFINITION) throw new Error(`Not a directive's signature: ${rest}`);
  return { ...node, name: nameNode(name) };
}
