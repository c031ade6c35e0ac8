/** Puts a plan's fetches in order, and says what each waits for. */
import type { OperationDefinitionNode } from "graphql";
import type { Fetch } from "../plan.ts";
import type { FetchKey } from "../route/routed.ts";
import type { Arguments } from "./arguments.ts";
import type { OpenFetch } from "./steps.ts";

/** A query's root fields, or one group of a mutation's. */
export interface GroupStart {
  /** The wave of its root fields. */
  readonly wave: number;
  /** Makes its shape. */
  readonly shape: () => number;
}

export function inOrder(fetches: ReadonlyMap<FetchKey, OpenFetch>): ReadonlyMap<FetchKey, OpenFetch> {
  return new Map([...fetches].sort(([, a], [, b]) => a.wave - b.wave));
}

export function finishFetches(
  ordered: ReadonlyMap<FetchKey, OpenFetch>,
  groups: readonly GroupStart[],
  operation: OperationDefinitionNode,
  printer: Arguments,
): Fetch[] {
  const open = [...ordered];
  const fetches: Fetch[] = [];
  for (const [, { location, wave, after: keys, steps, exact }] of open) {
    const group = groups.findIndex((root) => root.wave === wave);
    const before = groups[group - 1];
    const kind = group >= 0 ? operation.operation : "query";
    const after: number[] = [];
    open.forEach(([key, other], index) => {
      if (before ? other.wave < wave : keys.has(key)) after.push(index);
    });
    const used = new Set<number>();
    const directives = printer.ofDirectives(operation.directives ?? [], location, kind.toUpperCase(), used);
    fetches.push({
      location,
      // Routing leaves gaps in its waves, to keep fetches apart.
      wave: 1 + Math.max(0, ...after.map((index) => fetches[index]?.wave ?? 0)),
      kind,
      after,
      steps,
      directives: { pieces: [directives], declarations: [...used], fragments: [] },
      exact,
      guard: before?.shape(),
    });
  }
  return fetches;
}
