/** How the daemon sets up V8's heaps. A small container keeps V8's own sizes. */
import { setFlagsFromString } from "node:v8";
import type { ResourceLimits } from "node:worker_threads";

/** V8 splits this in three, and new objects get one part. */
const YOUNG_MEGABYTES = 12;
const SMALL_CONTAINER = 512 << 20;

const hasRoom = (): boolean => (process.constrainedMemory() || SMALL_CONTAINER) >= SMALL_CONTAINER;

/**
 * For a thread that runs a front. Replies are buffers outside the heap, which only a collection of the young heap frees.
 * The usual one has 48 MB, and would fill so slowly that as much again of dead buffers would pile up beside it.
 */
export function frontHeap(): ResourceLimits {
  return { maxYoungGenerationSizeMb: YOUNG_MEGABYTES };
}

/** For every thread of the process. V8 would make both choices by chance, and may then keep a bad one for good. */
export function steadyCollections(): void {
  // What a line of code makes goes straight to the old heap if it once lived long, though a request's objects never do.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // An old heap is collected after growing by between a tenth and threefold, buffers included. With the least, large
  // replies start one full collection after another. With the most, a flood of new operations piles up garbage.
  if (hasRoom()) setFlagsFromString("--heap-growing-percent=200");
}
