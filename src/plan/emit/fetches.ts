/** Puts a plan's fetches in order, and says what each waits for. */
import type { OperationDefinitionNode } from "graphql";
import type { Fetch, Text } from "../plan.ts";
import type { Arguments } from "./arguments.ts";
import type { OpenFetch } from "./steps.ts";

/** A query's root fields, or one group of a mutation's. */
export interface GroupStart {
  /** The wave of its root fields. */
  readonly wave: number;
  /** Makes its shape. */
  readonly shape: () => number;
}

export function inOrder(fetches: ReadonlyMap<string, OpenFetch>): OpenFetch[] {
  return [...fetches.values()].sort((a, b) => a.wave - b.wave);
}

export function finishFetches(
  ordered: readonly OpenFetch[],
  groups: readonly GroupStart[],
  operation: OperationDefinitionNode,
  printer: Arguments,
): Fetch[] {
  const fetches: Fetch[] = [];
  for (const { location, wave, kind, after: keys, steps } of ordered) {
    const group = groups.findIndex((root) => root.wave === wave);
    const before = group > 0 ? groups[group - 1] : undefined;
    const after: number[] = [];
    let latest = 0;
    ordered.forEach((other, index) => {
      if (before ? other.wave >= wave : !keys.has(other.key)) return;
      after.push(index);
      latest = Math.max(latest, fetches[index]?.wave ?? 0);
    });
    fetches.push({
      location,
      // Routing leaves gaps in its waves, to keep fetches apart.
      wave: latest + 1,
      kind,
      after,
      steps,
      directives: directivesFor(operation, location, kind, printer),
      guard: before?.shape(),
    });
  }
  return fetches;
}

const NO_DIRECTIVES: Text = { pieces: [""], declarations: [], fragments: [] };

function directivesFor(
  { directives }: OperationDefinitionNode,
  location: string,
  kind: string,
  printer: Arguments,
): Text {
  if (!directives?.length) return NO_DIRECTIVES;
  const used = new Set<number>();
  const text = printer.ofDirectives(directives, location, kind.toUpperCase(), used);
  return { pieces: [text], declarations: [...used], fragments: [] };
}
