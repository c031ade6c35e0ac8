import { ownProblem, type Problem } from "../execute/faults.ts";
import { at, type PreparedPlan } from "../execute/prepare.ts";
import type { Variables } from "../execute/variables.ts";
import type { Files } from "../location/files.ts";

/** Finds a file that the plan would send where it cannot go, before any part of a mutation has run. */
export function strayFile(
  plan: PreparedPlan,
  values: Variables,
  { mark }: Files,
  takers: readonly string[],
): Problem | undefined {
  const holdsFile = plan.declarations.map(({ variable }) => values[variable]?.includes(mark) === true);
  for (const { location, kind, steps, directives } of plan.fetches) {
    if (kind !== "subscription" && takers.includes(location)) continue;
    const texts = [directives, ...steps.flatMap(({ parts }) => parts.map(({ text }) => text))];
    if (!texts.some(({ declarations }) => declarations.some((number) => at(holdsFile, number)))) continue;
    const message =
      kind === "subscription"
        ? "A subscription cannot take a file."
        : `A file is meant for the location "${location}", which does not have uploads: true.`;
    return ownProblem(message, "UPLOAD_NOT_TAKEN", location);
  }
  return undefined;
}
