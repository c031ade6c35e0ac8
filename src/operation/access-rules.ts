/** The access rules that an operation meets. */
import type { GraphQLSchema } from "graphql";
import { rulesOn } from "../supergraph/access-rules.ts";
import type { AccessRule, Supergraph } from "../supergraph/model.ts";
import { type DocumentContext, Selections } from "../supergraph/selection.ts";
import type { ValidOperation } from "./validate.ts";

/** The distinct rules that an operation may meet, however its conditions are set. */
export function rulesMetBy(
  supergraph: Supergraph,
  api: GraphQLSchema,
  { node, fragments }: ValidOperation,
): AccessRule[] {
  if (supergraph.access.size === 0) return [];
  const rules = new Map<string, AccessRule>();
  const denies: DocumentContext["denies"] = (parent, field) => {
    for (const rule of rulesOn(supergraph, parent, field)) rules.set(JSON.stringify(rule), rule);
    return false;
  };
  new Selections(api, { fragments, includes: () => true, denies }).collect(
    api.getRootType(node.operation)?.name ?? "",
    [node.selectionSet],
  );
  return [...rules.values()];
}
