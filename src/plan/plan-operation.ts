/** Plans one operation, with no cache and no worker. */
import type { GraphQLFormattedError } from "graphql";
import { labelsOf, shareOf } from "../supergraph/labels.ts";
import type { Supergraph } from "../supergraph/model.ts";
import { policiesOf, scopesOf } from "../supergraph/rule-names.ts";
import type { PlanLimits } from "./jobs.ts";
import { LocalPlanner } from "./local-planner.ts";
import type { Plan } from "./plan.ts";

export interface OperationToPlan {
  readonly query: string;
  readonly operationName?: string | undefined;
  /** Only those of `@skip` and `@include` matter. */
  readonly variables?: Readonly<Record<string, unknown>> | undefined;
  readonly profile?: string | undefined;
}

/** A progressive override counts as on if it is so for most requests, and the client has every scope and policy. */
export function planOperation(
  supergraph: Supergraph,
  { query, operationName, variables = {}, profile }: OperationToPlan,
  limits?: PlanLimits,
): { readonly plan: Plan } | { readonly errors: readonly GraphQLFormattedError[] } {
  const labels = [...labelsOf(supergraph).keys()].filter((label) => shareOf(label) > 0.5);
  const rules = [...supergraph.access.values()].flat();
  const result = new LocalPlanner(supergraph, limits).plan({
    kind: "plan",
    query,
    operationName,
    variables,
    profile,
    labels,
    scopes: scopesOf(rules),
    policies: policiesOf(rules),
  });
  return "plan" in result ? { plan: result.plan } : { errors: result.errors };
}
