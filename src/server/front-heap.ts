import type { ResourceLimits } from "node:worker_threads";

/** V8 splits this in three, and new objects get one part. */
const YOUNG_MEGABYTES = 96;
const SMALL_CONTAINER = 512 << 20;

/**
 * For a thread that runs a front. In V8's usual young heap, large replies that are under way outlive two collections,
 * and copying them takes a third of the time. The heap grows only as far as that happens.
 */
export function frontHeap(): ResourceLimits {
  const limit = process.constrainedMemory();
  return limit && limit < SMALL_CONTAINER ? {} : { maxYoungGenerationSizeMb: YOUNG_MEGABYTES };
}
