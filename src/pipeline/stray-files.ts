import { at } from "../base/at.ts";
import { invalidOperation, type RequestError } from "../base/errors.ts";
import type { Files } from "../contracts/files.ts";
import type { Variables } from "../contracts/source.ts";
import type { PreparedPlan } from "../execute/prepare.ts";

/** Finds a file that the plan would send where it cannot go, before any part of a mutation has run. */
export function strayFile(
  plan: PreparedPlan,
  values: Variables,
  { mark }: Files,
  takers: readonly string[],
): RequestError | undefined {
  for (const { location, kind, steps, directives, declarations: declared } of plan.fetches) {
    if (kind !== "subscription" && takers.includes(location)) continue;
    const holdsFile = (number: number): boolean => values[at(declared, number).variable]?.includes(mark) === true;
    const texts = [directives, ...steps.flatMap(({ parts }) => parts.map(({ text }) => text))];
    if (!texts.some(({ declarations }) => declarations.some(holdsFile))) continue;
    const message =
      kind === "subscription"
        ? "A subscription cannot take a file."
        : `A file is meant for the location "${location}", which does not have uploads: true.`;
    return invalidOperation("UPLOAD_NOT_TAKEN", message, location);
  }
  return undefined;
}
