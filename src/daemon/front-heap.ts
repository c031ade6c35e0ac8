/** How the daemon sets up V8's heaps and compilers. */
import { setFlagsFromString } from "node:v8";
import type { ResourceLimits } from "node:worker_threads";

/** V8 splits this in three, and new objects get one part. */
const YOUNG_MEGABYTES = 24;
const SMALL_CONTAINER = 512 << 20;

const hasRoom = (): boolean => (process.constrainedMemory() || SMALL_CONTAINER) >= SMALL_CONTAINER;

/**
 * For a thread that runs a front. Replies are buffers outside the heap, which only a collection of the young heap frees.
 * The usual one has 48 MB or more, and would fill so slowly that as much again of dead buffers would pile up beside it.
 * With half of ours, a request of many fetches outlives two collections, which costs a quarter of its speed.
 */
export function frontHeap(): ResourceLimits {
  return { maxYoungGenerationSizeMb: YOUNG_MEGABYTES };
}

/** For every thread of the process. */
export function tuneV8(): void {
  // Unrolling the loops of undici's HTTP parser takes the compiler 20 MB, and gains nothing.
  setFlagsFromString("--no-wasm-loop-unrolling");
  // So little outlives a young collection that waking other threads to share it costs more than it saves.
  setFlagsFromString("--no-parallel-scavenge");
  // What a line of code makes goes straight to the old heap if it once lived long, though a request's objects never do.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // An old heap is collected after growing by between a tenth and threefold, buffers included. With the least, large
  // replies start one full collection after another. With the most, a flood of new operations piles up garbage.
  if (hasRoom()) setFlagsFromString("--heap-growing-percent=200");
}
