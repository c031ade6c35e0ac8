/** How the daemon sets up V8's heaps. A small container keeps V8's own sizes. */
import { setFlagsFromString } from "node:v8";
import type { ResourceLimits } from "node:worker_threads";

/** V8 splits this in three, and new objects get one part. */
const YOUNG_MEGABYTES = 96;
const SMALL_CONTAINER = 512 << 20;

const hasRoom = (): boolean => (process.constrainedMemory() || SMALL_CONTAINER) >= SMALL_CONTAINER;

/**
 * For a thread that runs a front. In the usual young heap, large replies that are under way outlive two collections,
 * and copying them takes a third of the time. The heap grows only as far as that happens.
 */
export function frontHeap(): ResourceLimits {
  return hasRoom() ? { maxYoungGenerationSizeMb: YOUNG_MEGABYTES } : {};
}

/** For every thread of the process. V8 would make both choices by chance, and may then keep a bad one for good. */
export function steadyCollections(): void {
  // What a line of code makes goes straight to the old heap if it once lived long, though a request's objects never do.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // An old heap is collected after growing by between a tenth and threefold, buffers included. With the least, large
  // replies start one full collection after another. With the most, a flood of new operations piles up garbage.
  if (hasRoom()) setFlagsFromString("--heap-growing-percent=200");
}
