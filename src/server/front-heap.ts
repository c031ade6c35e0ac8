/** V8's own sizes suit small replies. Both changes here are for large ones, and a small container gets neither. */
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

/**
 * Has every old heap of the process collected once it has tripled. By itself V8 picks between a tenth more and four
 * times as much. Buffers count toward that, so with the least, large replies can start one full collection after
 * another. With the most, a flood of new operations leaves more garbage than it needs to.
 */
export function steadyHeapGrowth(): void {
  if (hasRoom()) setFlagsFromString("--heap-growing-percent=200");
}
