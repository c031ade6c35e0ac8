/** A job holds more of its request than its plan depends on. This gives what may be kept of it. */
import type { PlanJob, VariantConditions } from "../../plan/jobs.ts";
import { policiesOf, scopesOf } from "../../supergraph/rule-names.ts";

/** About what a string in a list or an object takes beside its text. */
const NAME_BYTES = 32;
const NO_CONDITIONS: VariantConditions = { conditions: [], labels: [], rules: [], defers: false };

/** It gives the same plan. Of the client's variables, scopes and policies it has only those that the operation asks about. */
export function keptJob(job: PlanJob, { conditions, rules }: VariantConditions = NO_CONDITIONS): PlanJob {
  return {
    ...job,
    variables: Object.fromEntries(
      conditions.filter((name) => Object.hasOwn(job.variables, name)).map((name) => [name, job.variables[name]]),
    ),
    scopes: rules.length > 0 && job.scopes ? scopesOf(rules).filter((scope) => job.scopes?.includes(scope)) : undefined,
    policies: job.policies && policiesOf(rules).filter((policy) => job.policies?.includes(policy)),
  };
}

/** In bytes. A character may take two. */
export function sizeOfJob({
  query,
  operationName = "",
  profile = "",
  variables,
  labels,
  scopes = [],
  policies = [],
}: PlanJob): number {
  const texts = [query, operationName, profile, ...Object.keys(variables), ...labels, ...scopes, ...policies];
  return texts.reduce((sum, { length }) => sum + NAME_BYTES + 2 * length, 0);
}
