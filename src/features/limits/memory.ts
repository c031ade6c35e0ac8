/** Gives each request its share of `limits.memory`, and refuses new work while that is used up. */
import { memoryAtHand } from "../../base/memory-at-hand.ts";
import { MEMORY_FULL, MemoryBudget } from "../../contracts/memory.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { MEMORY_UNITS, type PlacesTaken } from "./capacity.ts";

/** The rest of a small container is for the program, its caches, and garbage that is not yet collected. */
const DEFAULT_SHARE = 1 / 4;
const LARGEST_DEFAULT = 512 << 20;
/** About what a variable takes beside its text. */
const VARIABLE_BYTES = 128;

export function memoryLimit(
  taken: PlacesTaken,
  most = Math.min(memoryAtHand() * DEFAULT_SHARE, LARGEST_DEFAULT),
): Stage {
  const budget = new MemoryBudget(taken.subarray(MEMORY_UNITS), most);
  const refused = Promise.resolve(MEMORY_FULL);
  return {
    begin(request) {
      request.memory.budget = budget;
      if (budget.roomBeside(0) <= 0) request.refusal ??= MEMORY_FULL;
    },
    operation: (next) => (context) => (context.memory.hold(parsedSize(context)) ? next(context) : refused),
    execution: (next) => (execution) => {
      let size = 0;
      for (const json of execution.variables) size += json?.length ?? 0;
      return execution.context.memory.hold(size) ? next(execution) : refused;
    },
  };
}

/** What reading the body has added to it. The operations of an array share one tape. */
function parsedSize({ query = "", variables, request }: OperationContext): number {
  if (!variables?.size) return query.length;
  const tape = variables.values().next().value?.tape.cells.byteLength ?? 0;
  return query.length + variables.size * VARIABLE_BYTES + Math.ceil(tape / request.operations.length);
}
